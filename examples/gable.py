"""The order in which hinges form in a gable frame (H. P. Gavin's epframe example; kip and inch)."""

import limitanalysis as la
from frames import Frame

points = [(0, 0), (0, 168), (120, 252), (216, 252), (312, 252), (408, 252), (528, 168), (528, 0)]
frame = Frame("Gable")
for number, (x, y) in enumerate(points, 1):
    frame.add_node(number, x, y, support="fixed" if y == 0 else None)
for number in range(1, 8):
    frame.add_member(f"m{number}", number, number + 1, mp=4680, ei=29000 * 954, ea=29000 * 19.7)
frame.add_load(2, fx=0.5)
frame.add_load(3, fx=0.25)
for number in range(3, 7):
    frame.add_load(number, fy=-1)

result = la.pushover(frame)
for event in result.events:
    print(f"hinge at node {event.node} at a load factor of {event.load_factor:.3f}")
print(f"With P-delta the peak is {la.pushover(frame, p_delta=True).load_factor:.3f}")
la.plots.save(result.plot(), "gable.png")
