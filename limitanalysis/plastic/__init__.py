"""Limit analysis: yield conditions, the collapse LP, and mechanisms with their names."""
