"""Published reliability problems."""

import numpy as np

import reliability as rel


def classic_portal():
    """CalREL example 7, as given in OpenSees' CalRel_manual_7.tcl."""
    moments = [(134, 23), (134, 23), (160, 35), (150, 30), (150, 30)]
    m = [rel.Weibull(mean, std=std, name=f"M{k + 1}") for k, (mean, std) in enumerate(moments)]
    h = rel.Uniform(65, std=20, name="H")
    v = rel.Uniform(50, std=15, name="V")
    pairs = [(m[i], m[j], 0.4 if j == i + 1 else 0.2) for i in range(5) for j in range(i + 1, 5)]
    modes = [
        m[0] + m[1] + m[3] + m[4] - 5 * h,
        m[0] + 2 * m[2] + 2 * m[3] + m[4] - 5 * h - 5 * v,
        m[1] + 2 * m[2] + m[3] - 5 * v,
    ]
    return m, h, v, modes, [*pairs, (h, v, 0.4)]


PORTAL_BETAS = [1.933953, 1.514151, 2.698649]
PORTAL_SORM = [2.052785, 1.675708, 2.837097]

# Zhong, Zhao and Ang (2007), as quoted in TNO/custom_FERUM.
SIX_MODE_MOMENTS = [(500, 75), (500, 75), (667, 100), (50, 15), (100, 10)]
SIX_MODE_ROWS = [
    (2, 2, 0, -15, 0),
    (1, 3, 2, -15, -10),
    (2, 1, 1, -15, 0),
    (1, 2, 1, -15, 0),
    (1, 1, 2, -15, 0),
    (1, 1, 4, -15, -10),
]


def six_modes():
    x = [rel.LogNormal(mean, std=std) for mean, std in SIX_MODE_MOMENTS]
    return [sum(c * v for c, v in zip(row, x)) for row in SIX_MODE_ROWS]


def normals(count):
    return [rel.Normal(0, std=1) for _ in range(count)]


def rp8():
    x = [rel.LogNormal(120, std=12) for _ in range(4)] + [rel.LogNormal(50, std=10), rel.LogNormal(40, std=8)]
    return x[0] + 2 * x[1] + 2 * x[2] + x[3] - 5 * x[4] - 5 * x[5]


def rp33():
    x = normals(3)
    return [3 * np.sqrt(3) - sum(x), 3 - x[2]]


def rp54():
    return sum(rel.Exponential(1) for _ in range(20)) - 8.951


def four_branch(a, b):
    d = a - b
    s = (a + b) / np.sqrt(2)
    return np.min([3 + 0.1 * d**2 - s, 3 + 0.1 * d**2 + s, d + 7 / np.sqrt(2), 7 / np.sqrt(2) - d], axis=0)


# Limit state, variables and probability. RP8, RP33, RP54 and the four-branch system are otbenchmark's.
SAMPLED = {
    "six modes": (six_modes(), None, 6.12e-4),
    "RP8": (rp8(), None, 7.898e-4),
    "RP33": (rp33(), None, 2.5756e-3),
    "RP54": (rp54(), None, 9.906e-4),
    "four-branch": (four_branch, normals(2), 2.2228e-3),
}
