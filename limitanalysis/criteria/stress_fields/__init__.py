"""Showing that samples are safe without an LP: by the static theorem, one admissible field is enough."""
