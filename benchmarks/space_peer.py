"""The collapse load of a twisting space frame, beside the plateau of a pushover in OpenSeesPy.

Needs the extra "benchmark", and Debian's libblas3 and liblapack3.
"""

import numpy as np
import openseespy.opensees as ops

import frames
import limitanalysis as la

from .timing import side_by_side, verdict

STEPS = 200
PUSH = 1.0
STIFF = 1e6  # of the springs; the plateau does not depend on any stiffness
CENTRES = 5000  # the tags of the diaphragms' own nodes start here


def building():
    """L-shaped, with a setback. One corner is pushed, so it twists."""
    frame = frames.building(
        [0, 6, 12],
        [0, 5, 10],
        [4, 3.5],
        [[(0, 0), (1, 0), (0, 1)], [(0, 0), (0, 1)]],
        column={"mp": 300, "mp_minor": 140, "tp": 15, "np": 2500, "roll": 30},
        beam={"mp": 220, "mp_minor": 50, "tp": 8, "np": 1500},
    )
    frame.add_load("n2_0_0", fx=60, fz=25)
    frame.add_load("n1_2_0", fx=20, fz=50)
    return frame


def local_axes(frame, member):
    x = np.subtract(frame.nodes[member.end].point, frame.nodes[member.start].point) / frame.length(member.name)
    z = np.cross(x, [0, 1, 0]) if abs(x[1]) < 1 else np.array([0, 0, 1.0])
    y = np.cross(z, x)
    roll = np.radians(member.given.get("roll", 0))
    return x, y * np.cos(roll) + z * np.sin(roll), z * np.cos(roll) - y * np.sin(roll)


def opensees(frame):
    """Elastic members between springs that yield on their own in N, T, My and Mz. Returns the load factors."""
    ops.wipe()
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    tags = {name: k for k, name in enumerate(frame.nodes, 1)}
    for name, node in frame.nodes.items():
        ops.node(tags[name], *node.point)
        if node.support:
            ops.fix(tags[name], *[1] * 6)
    for k, names in enumerate(frame.diaphragms.values(), CENTRES):
        ops.node(k, *np.mean([frame.nodes[name].point for name in names], axis=0))
        ops.fix(k, 0, 1, 0, 1, 0, 1)
        ops.rigidDiaphragm(2, k, *(tags[name] for name in names))
    ops.uniaxialMaterial("Elastic", 1, STIFF)
    for k, m in enumerate(frame.members.values(), 1):
        x, y, z = local_axes(frame, m)
        for tag, strength in enumerate((m.np, m.tp, m.mp_minor, m.mp), 10 * k):
            ops.uniaxialMaterial("Steel01", tag, strength.mean, STIFF, 1e-7)
        springs = ("-mat", 10 * k, 1, 1, *range(10 * k + 1, 10 * k + 4), "-dir", *range(1, 7), "-orient", *x, *y)
        for end, name in ((1000 + k, m.start), (2000 + k, m.end)):
            ops.node(end, *frame.nodes[name].point)
            ops.element("zeroLength", end, tags[name], end, *springs)
        ops.geomTransf("Linear", k, *z)
        ops.element("elasticBeamColumn", k, 1000 + k, 2000 + k, 3e6, 1.0, 1.0, 2e4, 8e4, 8e4, k)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    for load in frame.loads:
        ops.load(tags[load.node], load.components["fx"].mean, 0, load.components["fz"].mean, 0, 0, 0)
    ops.constraints("Transformation")
    ops.numberer("RCM")
    ops.system("UmfPack")
    ops.test("NormDispIncr", 1e-8, 50)
    ops.algorithm("Newton")

    def advance(size, depth=0):
        ops.integrator("DisplacementControl", CENTRES + 1, 1, size)
        ops.analysis("Static", "-noWarnings")
        return ops.analyze(1) == 0 or (depth < 8 and advance(size / 2, depth + 1) and advance(size / 2, depth + 1))

    factors = []
    while len(factors) < STEPS and advance(PUSH / STEPS):
        factors.append(ops.getLoadFactor(1))
    return factors


if __name__ == "__main__":
    ops.logFile("/dev/null", "-noEcho")
    frame = building()
    ours = la.collapse(frame).load_factor
    factors = opensees(frame)
    detail = f"ours {ours:.4f}, theirs {factors[-1]:.4f} after {len(factors)} of {STEPS} steps"
    verdict("gap in the collapse load, %", 100 * abs(factors[-1] / ours - 1), at_most=0.5, detail=detail)
    own, theirs = side_by_side(lambda: la.collapse(frame), lambda: opensees(frame), rounds=1)
    print(f"time ratio {own / theirs:.2g}: {own * 1e3:.0f} ms beside {theirs:.1f} s")
