"""A setback tower, for which no closed form exists, through the whole seismic study. Units: kN, m."""

import matplotlib.pyplot as plt
import numpy as np

import frames
import limitanalysis as la
from reliability import LogNormal

frame = frames.regular_frame(
    [4.5, 3.5, 3.5, 3.5],
    [7, 5, 6],
    column_mp=lambda k, j: LogNormal(140 if j in (0, 3) else 240, cov=0.1),
    beam_mp=lambda k, j: LogNormal(120 if k == 4 else 220, cov=0.1),
    gravity=8,
    title="Setback tower",
)
for node in ("n4_3", "n4_2", "n3_3"):
    frame.remove_node(node)
forces = frames.lateral_forces("ai", [4.5, 8, 11.5, 15], weights=[18, 18, 12, 7], base_shear=200)
frames.add_floor_loads(frame, forces, cov=0.8)
print("COF of each floor:", {k: round(cof, 2) for k, cof in frames.floor_cofs(frame).items()})

study = la.seismic.CofStudy(frame, beta=2)
targets = {against: study.target(1.0, against) for against in ("storey", "any", "system")}
for against, target in targets.items():
    print(f"Against {against}:", target)

before, after = (la.analyze(f) for f in (study.frame_at(study.own_cof), targets["system"].frame))
for label, result in (("As drawn", before), ("Strengthened", after)):
    print(label, {name: f"{share:.0%}" for name, share in result.system.classes.items()})

control = la.seismic.tpmc(frame, target_pf=0.05)
print(control, "column moments by storey:", np.round(control.column_moments))

figure, panels = plt.subplots(2, 2, figsize=(13, 8), layout="constrained")
curve = study.curve(np.linspace(0.6, 2.4, 19))
la.plots.hinge_map(before, panels[0, 0])
la.plots.pf_curves(curve, panels[0, 1])
la.plots.gamma_curve(curve, panels[1, 0])
la.plots.save(control.plot(panels[1, 1]), "setback.png")
