"""Failure criteria: when a frame has failed, as a function of its random variables."""
