"""The collapse linear program (LP) and its solver.

Read `standard_form`, which states the LP and reads a mechanism from its dual, and then `program`, which solves it
and places the hinges inside spans. `solver` is the link to HiGHS. The others serve special cases: `first_collapse`
for spans that begin to count as the loads rise, `working_set` for yield surfaces of many planes, and `substructure`
for a part of a large frame.
"""
