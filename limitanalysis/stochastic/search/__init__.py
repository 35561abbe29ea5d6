"""The search for the likeliest mechanisms."""
