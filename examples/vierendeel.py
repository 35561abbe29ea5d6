"""A Vierendeel girder: closed loops, counted and solved by both bound theorems."""

import limitanalysis as la
from frames import Frame

frame = Frame("Vierendeel girder")
for k in range(5):
    frame.add_node(f"b{k}", 3 * k, 0, support={0: "pinned", 4: "roller"}.get(k))
    frame.add_node(f"t{k}", 3 * k, 2)
    frame.add_member(f"post{k}", f"b{k}", f"t{k}", mp=40)
for k in range(1, 5):
    frame.add_member(f"bottom{k}", f"b{k - 1}", f"b{k}", mp=60)
    frame.add_member(f"top{k}", f"t{k - 1}", f"t{k}", mp=60)
for k in (1, 2, 3):
    frame.add_load(f"t{k}", fy=-20)

counts = la.counts(frame)
result = la.collapse(frame)
static = la.static_theorem(frame)
kinematic = la.kinematic_theorem(frame)
print(counts, result, f"static {static.load_factor:.5f}, kinematic {kinematic.load_factor:.5f}", sep="\n")
la.plots.save(result.plot(), "vierendeel.png")
