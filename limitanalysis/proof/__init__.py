"""The proof that no mechanism has a smaller beta.

Read `limits` first, which writes the frame as linear conditions, then `certificate`, which holds a stress rule, and
then `verify`, which checks the rule against the limits. These three are all that the bound on beta rests on. `fitting`
finds a good rule, `union` bounds the failure probability with it, and `prove` puts these steps together.
"""
