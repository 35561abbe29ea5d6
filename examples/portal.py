"""A portal with uncertain strengths and loads: its mechanisms, its collapse polygon, and a lighter design."""

import limitanalysis as la
from frames import Frame
from reliability import Gumbel, LogNormal

Mc = LogNormal(150, cov=0.1, name="Mc")
Mb = LogNormal(120, cov=0.1, name="Mb")
frame = Frame("Portal")
frame.add_node("A", 0, 0, support="fixed")
frame.add_node("B", 0, 4)
frame.add_node("C", 8, 4)
frame.add_node("D", 8, 0, support="fixed")
frame.add_member("left", "A", "B", mp=Mc)
frame.add_member("beam", "B", "C", mp=Mb)
frame.add_member("right", "D", "C", mp=Mc)
frame.add_load("B", fx=Gumbel(50, std=15, name="H"), group="wind")
frame.add_member_load("beam", qy=-Gumbel(15, cov=0.25, name="q"), group="roof")
frame.correlate([Mc, Mb], 0.3)

limit = la.collapse(frame)
result = la.analyze(frame)
print(limit, result.system, *result.mechanisms, sep="\n")

cases = [{"roof": 1.7}, {"roof": 1.3, "wind": 1.5}]
design = la.minimum_weight(frame, {"columns": ["left", "right"], "beam": ["beam"]}, cases)
print("Lightest strengths:", design.strengths)
la.plots.save(la.collapse_polygon(frame, "wind", "roof").plot(), "portal.png")
