"""A 10-storey, 3-bay pushover beside OpenSeesPy. Needs the extra "benchmark", and Debian's libblas3 and liblapack3."""

import numpy as np
import openseespy.opensees as ops

import frames
import limitanalysis as la

from .timing import side_by_side, verdict

STEPS = 300
DRIFT = 0.03
HEIGHT = 35.0
RIGID = 1e4  # a spring's elastic stiffness over its member's 6 EI / L


def building():
    frame = frames.regular_frame(
        [3.5] * 10,
        [6] * 3,
        column_mp=lambda k, j: 900 - 40 * k,
        beam_mp=lambda k, j: 330 - 15 * k,
        lateral=range(1, 11),
        ei=8e4,
        ea=3e6,
    )
    for node in list(frame.nodes)[4:]:
        frame.add_load(node, fy=-100, permanent=True)
    return frame


def opensees(frame, hardening, p_delta):
    """Elastic members between rotational springs, under displacement control."""
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    ops.geomTransf("PDelta" if p_delta else "Linear", 1)
    tags = {name: k for k, name in enumerate(frame.nodes, 1)}
    for name, node in frame.nodes.items():
        ops.node(tags[name], node.x, node.y)
        if node.support:
            ops.fix(tags[name], 1, 1, 1)
    for k, m in enumerate(frame.members.values(), 1):
        stiffness = RIGID * 6 * m.ei.mean / frame.length(m.name)
        ops.uniaxialMaterial("Steel01", k, m.mp.mean, stiffness, max(hardening / (1 - hardening) / RIGID, 1e-9))
        for end, name in ((1000 + k, m.start), (2000 + k, m.end)):
            ops.node(end, frame.nodes[name].x, frame.nodes[name].y)
            ops.equalDOF(tags[name], end, 1, 2)
            ops.element("zeroLength", end, tags[name], end, "-mat", k, "-dir", 6)
        ops.element("elasticBeamColumn", k, 1000 + k, 2000 + k, m.ea.mean, 1.0, m.ei.mean, 1)
    ops.timeSeries("Linear", 1)
    ops.constraints("Transformation")
    ops.numberer("RCM")
    ops.system("BandGeneral")
    ops.test("NormDispIncr", 1e-8, 50)
    ops.algorithm("Newton")

    def apply(pattern, permanent):
        ops.pattern("Plain", pattern, 1)
        for load in frame.loads:
            if load.permanent == permanent:
                ops.load(
                    tags[load.node],
                    *(load.components[k].mean if k in load.components else 0.0 for k in ("fx", "fy", "mz")),
                )

    apply(1, True)
    ops.integrator("LoadControl", 1.0)
    ops.analysis("Static")
    ops.analyze(1)
    ops.loadConst("-time", 0.0)
    apply(2, False)
    roof = tags["n10_0"]
    step = DRIFT * HEIGHT / STEPS
    curve = []

    def advance(size, depth=0):
        ops.integrator("DisplacementControl", roof, 1, size)
        return ops.analyze(1) == 0 or (depth < 8 and advance(size / 2, depth + 1) and advance(size / 2, depth + 1))

    while len(curve) < STEPS and advance(step):
        curve.append((ops.nodeDisp(roof, 1), ops.getLoadFactor(2)))
    return np.array(curve).T


def compare(hardening, p_delta):
    frame = building()

    def ours():
        return la.pushover(frame, hardening=hardening, p_delta=p_delta, drift_limit=DRIFT, control="n10_0")

    result = ours()
    displacements, factors = opensees(frame, hardening, p_delta)
    error = np.abs(np.interp(displacements, result.displacements, result.load_factors) / factors - 1).max()
    own, theirs = side_by_side(ours, lambda: opensees(frame, hardening, p_delta))
    label = f"hardening {hardening:g}{', P-delta' if p_delta else ''}"
    verdict(f"{label}: largest gap, %", 100 * error, at_most=0.5, detail=f"{len(factors)} of {STEPS} steps converged")
    verdict(f"{label}: time ratio", own / theirs, at_most=0.2, detail=f"{own * 1e3:.0f} ms, {theirs * 1e3:.0f} ms")


if __name__ == "__main__":
    ops.logFile("/dev/null", "-noEcho")
    for case in ((0, False), (0.03, False), (0, True), (0.03, True)):
        compare(*case)
