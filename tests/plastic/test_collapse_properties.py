import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from oracles import lumped, subdivided_factor
from pytest import approx

import limitanalysis as la
from benchmarks.random_frames import irregular_frame, loaded_frame
from frames.files.documents import from_document, to_document

seeds = st.integers(0, 10**6)


def solved(seed):
    frame = loaded_frame(seed)
    try:
        return frame, la.collapse(frame)
    except la.PermanentCollapseError:
        assume(False)


@given(seeds)
def test_the_field_is_admissible_and_the_bounds_meet(seed):
    frame, result = solved(seed)
    assert result.lower_bound == approx(result.upper_bound, rel=1e-8)
    assert not result.warnings
    for name, m in frame.members.items():
        s = np.linspace(0, frame.length(name), 97)
        moment, force = result.moment(name, s), result.axial_force(name, s)
        for where, part in (("start", slice(1)), ("span", slice(1, -1)), ("end", slice(-1, None))):
            if m.polygon:
                assert max((a * moment[part] + b * force[part]).max() for a, b in m.facets(where)) <= 1 + 1e-8
                continue
            for values, limits in ((moment, m.mp and m.moment_limits(where)), (force, m.np and m.axial_limits())):
                if limits:
                    assert -limits[1].mean - 1e-6 <= values[part].min() and values[part].max() <= limits[0].mean + 1e-6


@given(seeds)
def test_reactions_balance_the_loads(seed):
    frame, result = solved(seed)
    forces = [((frame.nodes[n].x, frame.nodes[n].y), reaction) for n, reaction in result.reactions.items()]
    for load in frame.loads:
        scale = 1 if load.permanent else result.load_factor
        if load.node:
            force = [load.components[k].mean if k in load.components else 0 for k in ("fx", "fy", "mz")]
            forces.append(((frame.nodes[load.node].x, frame.nodes[load.node].y), scale * np.array(force)))
            continue
        m, length = frame.members[load.member], frame.length(load.member)
        a, b = (np.array([frame.nodes[n].x, frame.nodes[n].y]) for n in (m.start, m.end))
        forces += [(a + (b - a) * k / 8, scale * np.array(f)) for k, f in lumped(load, length, 8, *(b - a) / length)]
    totals = np.sum([(fx, fy, mz + x * fy - y * fx) for (x, y), (fx, fy, mz) in forces], axis=0)
    assert totals == approx([0, 0, 0], abs=1e-6)


@pytest.mark.slow
@given(seeds)
def test_a_subdivided_model_converges(seed):
    frame, result = solved(seed)
    # Lumping an axial load misplaces the force by half a piece, so some frames converge only linearly.
    coarse, fine = (abs(subdivided_factor(frame, pieces) / result.load_factor - 1) for pieces in (8, 64))
    assert fine < 1e-3 and fine <= coarse + 2e-4


@pytest.mark.slow
@given(seeds)
def test_the_two_theorems_bracket_the_answer(seed):
    frame, result = solved(seed)
    lower, upper = la.static_theorem(frame).load_factor, la.kinematic_theorem(frame)
    assert lower - 1e-7 <= result.load_factor <= upper.load_factor + 1e-7
    assert upper.load_factor == approx(lower, rel=1e-3)
    assert upper.mechanism.load_factor <= upper.load_factor + 1e-6


@pytest.mark.slow
@given(seeds, st.sampled_from([(1e3, 1e3), (1e-3, 1e-6), (39.37, 0.2248), (1e3, 1e9)]))
def test_units(seed, units):
    (length, force), (frame, result) = units, solved(seed)
    document = to_document(frame)
    scales = {"mp": force * length, "mz": force * length, "np": force, "fx": force, "fy": force}
    scales |= {"qx": force / length, "qy": force / length, "at": length, "start": length, "end": length}
    document["nodes"] = {name: [length * c for c in point] for name, point in document["nodes"].items()}
    for entry in [*document["members"].values(), *document["loads"]]:
        entry |= {key: entry[key] * scales[stem] for key in entry if (stem := key.split("_")[0]) in scales}
    assert la.collapse(from_document(document)).load_factor == approx(result.load_factor, rel=1e-8)


@given(seeds, st.floats(-180, 180))
def test_rotation_order_direction_and_splitting(seed, angle):
    rng, frame = np.random.default_rng(seed), irregular_frame(seed, spread=seed % 2).at({})
    document, (c, s) = to_document(frame), (np.cos(np.radians(angle)), np.sin(np.radians(angle)))

    def turned(x, y):
        return [c * x - s * y, s * x + c * y]

    nodes = {name: np.array(turned(*point)) + 1000 for name, point in document["nodes"].items()}
    members, loads = {}, []
    for name, keys in document["members"].items():
        a, b = keys["nodes"][:: rng.choice([1, -1])]
        members[name] = keys | {"nodes": [a, b]}
        if "mp" in keys and rng.random() < 0.5:
            nodes["in " + name] = nodes[a] + rng.uniform(0.1, 0.9) * (nodes[b] - nodes[a])
            members[name]["nodes"], members[name + "+"] = [a, "in " + name], keys | {"nodes": ["in " + name, b]}
    for load in document["loads"]:
        x, y = ("fx", "fy") if "node" in load else ("qx", "qy")
        loads.append(load | dict(zip((x, y), turned(load.get(x, 0), load.get(y, 0)))))
        if load.get("member", "") + "+" in members:
            loads.append(loads[-1] | {"member": load["member"] + "+"})
    document |= {
        "nodes": {name: nodes[name].tolist() for name in rng.permutation(list(nodes)).tolist()},
        "members": {name: members[name] for name in rng.permutation(list(members)).tolist()},
        "loads": loads,
    }
    assert la.collapse(from_document(document)).load_factor == approx(la.collapse(frame).load_factor, rel=1e-8)


@pytest.mark.slow
@given(seeds)
def test_the_mechanism_has_one_degree_of_freedom(seed):
    frame = irregular_frame(seed, style="symmetric" if seed % 2 else None, spread=seed % 3 == 0)
    proposal = la.check_mechanism(frame, la.collapse(frame).mechanism.hinges)
    assert proposal.is_mechanism and proposal.excess == approx(0, abs=1e-7)
