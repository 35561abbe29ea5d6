"""Limit analysis: the load at which a frame of rigid-plastic members collapses, and the mechanism by which it does.

Read `statics` first, which joins equilibrium to the yield `conditions`. The static theorem makes of them a linear
program, in `lp`, whose solution is a stress `field` and whose dual is one of the `mechanisms`. `collapse` puts these
steps together. The rest can wait: `least_energy` picks among the fields at collapse, `biaxial` warns of a missing
interaction, `naming` puts a mechanism into words, and `kinematics` finds mechanisms without the LP's solver.
"""
