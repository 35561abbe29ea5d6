"""A mechanism in an engineer's words. Those with the same description are one family."""
