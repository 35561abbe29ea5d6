"""Mechanisms without the LP's solver: independent ones, their sums, full lists, and the tableau.

Read `motions`, which is the hand method of combining mechanisms. `enumeration` lists every mechanism of a small frame,
by the search in `circuits`. `compact_procedure` reads mechanisms off a simplex `tableau`, and `faces` tells which of
those obey the flow rule. `places` finds the checks that a user means by a hinge.
"""
