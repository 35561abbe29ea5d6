"""Warnings about a model that can be solved, but may not be what was meant."""
