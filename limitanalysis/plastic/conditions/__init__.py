"""Yield conditions: where a member can yield, and under which forces."""
