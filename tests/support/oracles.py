"""Slow, plain ways to the same answers."""

import numpy as np
from scipy import optimize, sparse

import reliability as rel
from limitanalysis.plastic.kinematics.enumeration import all_mechanisms


def enumerated_betas(frame, count):
    """The smallest FORM indices over all mechanisms, each limit state once."""
    states = {}
    for mechanism in all_mechanisms(frame, limit=400_000):
        g = mechanism.limit_state
        size = max(map(abs, g.terms.values()))
        states.setdefault(frozenset((v, round(c / size, 7)) for v, c in g.terms.items()), g)
    pairs = [pair for group, rho in frame.correlations for pair in rel.correlate(group, rho)]
    return np.sort(rel.form(list(states.values()), correlations=pairs).beta)[:count]


def matches(found, exact, tolerance=1e-5):
    """How many of the exact indices were found, each found one counting once."""
    left, count = list(found), 0
    for beta in exact:
        near = [b for b in left if b == beta or abs(b - beta) <= tolerance]
        if near:
            left.remove(near[0])
            count += 1
    return count


def subdivided_factor(frame, pieces):
    """The static LP written afresh: members cut into pieces, loads lumped at the cuts, six end forces each."""
    index = {name: k for k, name in enumerate(frame.nodes)}
    count, entries, limits, loads, size = len(index), [], [], [], 0
    for name, m in frame.members.items():
        a, b = (np.array([frame.nodes[n].x, frame.nodes[n].y]) for n in (m.start, m.end))
        length, n = frame.length(name), 1 if m.is_bar else pieces
        (c, s), step = (b - a) / length, length / n
        line = [index[m.start], *range(count, count + n - 1), index[m.end]]
        count += n - 1
        for k in range(n):
            # Unknowns: the force (X, Y) and the moment on the piece at its far end.
            x, y, z = size, size + 1, size + 2
            size += 3
            near_moment = {z: 1, x: -s * step, y: c * step}
            i, j = 3 * line[k], 3 * line[k + 1]
            entries += [(j, x, 1), (j + 1, y, 1), (j + 2, z, 1), (i, x, -1), (i + 1, y, -1)]
            entries += [(i + 2, column, -value) for column, value in near_moment.items()]
            for moment, where in (
                (near_moment, "start" if k == 0 else "span"),
                ({z: 1}, "end" if k == n - 1 else "span"),
            ):
                rules = [(1, 0, 0), (-1, 0, 0)] if where in m.releases else []
                if m.polygon:
                    rules += [(p, q, 1) for p, q in m.facets(where)]
                elif not rules:
                    rules = [(sign, 0, limit.mean) for sign, limit in zip((1, -1), m.moment_limits(where))]
                if m.np and not m.polygon:
                    rules += [(0, sign, limit.mean) for sign, limit in zip((1, -1), m.axial_limits())]
                for p, q, limit in rules:
                    limits.append(([(col, p * v) for col, v in moment.items()] + [(x, q * c), (y, q * s)], limit))
        for load in frame.loads:
            if load.member == name:
                loads += [(line[k], force, load.permanent) for k, force in lumped(load, length, n, c, s)]
    for load in frame.loads:
        if load.node:
            loads.append((index[load.node], [_mean(load, key) for key in ("fx", "fy", "mz")], load.permanent))
    for name, node in frame.nodes.items():
        for direction in node.support.restrained if node.support else ():
            turn = np.radians(node.support.angle) + (np.pi / 2 if direction == "y" else 0)
            reaction = (0, 0, 1) if direction == "rz" else (np.cos(turn), np.sin(turn), 0)
            entries += [(3 * index[name] + d, size, value) for d, value in enumerate(reaction)]
            size += 1
    held = np.zeros(3 * count)
    for node, force, permanent in loads:
        held[3 * node : 3 * node + 3] += np.multiply(force, permanent)
        entries += [(3 * node + d, size, -value * (not permanent)) for d, value in enumerate(force)]

    def matrix(triples, height):
        rows, columns, values = zip(*triples)
        return sparse.csr_array((values, (rows, columns)), (height, size + 1))

    within = matrix([(row, *term) for row, (terms, _) in enumerate(limits) for term in terms], len(limits))
    cost = -np.eye(1, size + 1, size)[0]
    result = optimize.linprog(cost, within, [v for _, v in limits], matrix(entries, 3 * count), held, (None, None))
    return -result.fun


def _mean(load, key, default=0.0):
    return load.components[key].mean if key in load.components else default


def lumped(load, length, pieces, c, s):
    """Forces at the cuts; loads must start, end and act at cuts."""
    turn = {"global": np.eye(2), "local": np.array([[c, -s], [s, c]]), "projected": np.diag([abs(s), abs(c)])}[
        load.axes
    ]
    step = length / pieces
    if load.at is not None:
        yield round(load.at / step), [*turn @ [_mean(load, "fx"), _mean(load, "fy")], _mean(load, "mz")]
        return
    first, last = round((load.start or 0) / step), round((load.end or length) / step)
    q1 = [_mean(load, key) for key in ("qx", "qy")]
    q2 = [_mean(load, key + "_end", q) for key, q in zip(("qx", "qy"), q1)]
    q = np.linspace(turn @ q1, turn @ q2, last - first + 1)
    for k in range(last - first):
        yield first + k, [*step * (2 * q[k] + q[k + 1]) / 6, 0]
        yield first + k + 1, [*step * (q[k] + 2 * q[k + 1]) / 6, 0]
