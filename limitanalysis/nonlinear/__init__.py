"""Following the load path: the pushover, from one plastic hinge to the next."""
