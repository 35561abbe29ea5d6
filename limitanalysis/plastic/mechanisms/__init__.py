"""A collapse mechanism: its hinges, its motion and its kind."""
