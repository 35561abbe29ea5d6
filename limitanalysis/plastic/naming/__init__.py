"""A mechanism in an engineer's words. Those with the same description are one family.

Read `describe`, which picks the rules for the type of frame, and then `buildings`. `spanning` has the rules for beams,
arches, girders and trusses, and `words` the phrases that they all share.
"""
