"""Limit states, given as linear expressions or as a user's functions."""
