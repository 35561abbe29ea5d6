"""The search for the likeliest mechanisms.

`search` has the moves that the `strategies` may make. Its `record` ranks what they meet, which the `store` keeps.
"""
