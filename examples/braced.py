"""Tension-only braces, wind from either side, and columns whose axial force lowers their moment."""

import limitanalysis as la
from frames import Frame, Section
from reliability import Gumbel, LogNormal, Normal

fy = LogNormal.from_characteristic(275e3, 0.05, cov=0.07, name="fy")
brace = LogNormal(120, cov=0.08, name="N")
wind = Normal(0, std=70, name="W")
floor = Gumbel(30, cov=0.2, name="q")
column = Section.i_section(h=0.2, b=0.2, tw=0.009, tf=0.015)
girder = Section.i_section(h=0.3, b=0.15, tw=0.0071, tf=0.0107)

frame = Frame("Braced frame")
for name, x, y in [("A", 0, 0), ("B", 6, 0), ("C", 0, 4), ("D", 6, 4)]:
    frame.add_node(name, x, y, support="pinned" if y == 0 else None)
for name in ("AC", "BD"):
    frame.add_member(name, *name, section=column, fy=fy, interaction="ec3")
for name in ("AD", "BC"):
    frame.add_member(name, *name, np=brace, np_compression=0)
frame.add_member("CD", "C", "D", section=girder, fy=fy)
frame.add_load("C", fx=wind, fy=-400)
frame.add_load("D", fy=-400)
frame.add_member_load("CD", qy=-floor)

result = la.analyze(frame)
check = la.simulate(frame, 200_000)
print(result.system, *result.mechanisms, f"Plain Monte Carlo: {check.pf:.4g}", sep="\n")
la.plots.save(result.plot(), "braced.png")
