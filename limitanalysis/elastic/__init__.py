"""The elastic frame, planar or in space.

Read `flexibility`, which says how each member deforms, and then `solver`, which joins the members.
`buckling` uses both, and lets each member bend in its `bows`.
"""
