"""Published values, as (table, case, value).

Ono, Zhao and Ito (2000), J. Struct. Eng. 126(5); Sharfuddin (2010), doctoral thesis; Piluso, Pisapia,
Castaldo and Nastri, "Probabilistic Theory of Plastic Mechanism Control for Steel Moment Resisting Frames".
"""


def _grid(table, text, rows, columns, **fixed):
    lines = [line.split() for line in text.split("|")]
    return [
        (table, {**fixed, **row, **column}, float(value))
        for row, line in zip(rows, lines, strict=True)
        for column, value in zip(columns, line, strict=True)
    ]


def _each(key, *values):
    return [{key: value} for value in values]


_STOREYS = _each("storeys", *range(1, 8))
_BAYS = _each("bays", *range(1, 6))
_ONO = {
    ("2", 2, 0.8): """1.32 1.74 2.36 3.32 5.07 | 1.57 2.35 3.42 5.05 7.90 | 1.79 2.83 4.27 6.25 9.35 |
        1.97 3.21 4.82 7.03 10.36 | 2.12 3.51 5.30 7.68 11.07 | 2.23 3.74 5.67 8.17 11.58 |
        2.41 3.98 5.96 8.55 11.86""",
    ("3", 3, 0.8): """1.23 1.49 1.83 2.28 2.92 | 1.41 1.91 2.57 3.42 4.53 | 1.59 2.33 3.22 4.42 5.91 |
        1.75 2.68 3.82 5.25 7.06 | 1.91 3.01 4.35 6.03 8.22 | 2.29 3.29 4.82 6.66 9.06 | 2.81 3.56 5.19 7.20 9.83""",
    ("4", 2, 0.9): """1.20 1.29 1.48 1.67 1.92 | 1.24 1.53 1.86 2.24 2.67 | 1.36 1.73 2.17 2.67 3.20 |
        1.52 1.90 2.44 3.05 3.70 | 1.69 2.03 2.64 3.33 4.07 | 1.94 2.14 2.80 3.54 4.34 | 2.19 2.26 2.95 3.73 4.60""",
    ("5", 3, 0.9): """1.10 1.20 1.33 1.45 1.58 | 1.18 1.38 1.60 1.87 2.12 | 1.26 1.56 1.86 2.20 2.60 |
        1.34 1.70 2.10 2.55 3.06 | 1.40 1.85 2.32 2.86 3.39 | 1.56 1.97 2.50 3.13 3.79 | 1.69 2.08 2.73 3.39 4.09""",
}
ONO = [
    entry
    for (number, beta, gamma), text in _ONO.items()
    for entry in _grid(f"Ono {number}", text, _STOREYS, _BAYS, beta=beta, gamma=gamma)
]

_BETAS = _each("beta", 2, 3, 4)
_THREE_TO_SEVEN = _STOREYS[2:]
_FRAMES = [{"beta": beta, "storeys": storeys} for beta in (2, 3) for storeys in (4, 5, 6)]
_HEIGHTS = _each("first_storey", 1, 1.1, 1.2, 1.3, 1.4, 1.5)
_MASSES = _each("mass_ratio", 1, 1.2, 1.4, 1.6, 1.8, 2)
_BASIC = "1.22 1.31 1.45 1.58 1.70 | 1.11 1.17 1.23 1.31 1.38 | 1.07 1.09 1.13 1.16 1.19"
_OPTIMUM = "1.61 1.71 1.80 1.90 2.1 | 1.30 1.31 1.40 1.50 1.60 | 1.11 1.19 1.20 1.30 1.31"
_HEIGHT = """1.31 1.45 1.58 1.17 1.23 1.31 | 1.38 1.51 1.63 1.23 1.30 1.37 | 1.44 1.57 1.69 1.30 1.36 1.42 |
    1.50 1.62 1.74 1.38 1.42 1.49 | 1.57 1.68 1.80 1.46 1.50 1.56 | 1.63 1.74 1.87 1.55 1.58 1.62"""
_MASS = """1.31 1.45 1.58 1.17 1.23 1.31 | 1.34 1.49 1.60 1.18 1.26 1.32 | 1.37 1.53 1.63 1.19 1.28 1.33 |
    1.40 1.57 1.66 1.20 1.29 1.35 | 1.44 1.62 1.69 1.23 1.31 1.37 | 1.49 1.67 1.72 1.24 1.33 1.38"""
_BOTH = """1.40 1.57 1.66 1.20 1.29 1.35 | 1.48 1.63 1.70 1.28 1.35 1.41 | 1.54 1.69 1.77 1.34 1.40 1.48 |
    1.61 1.73 1.84 1.40 1.47 1.54 | 1.68 1.79 1.91 1.48 1.53 1.60 | 1.73 1.84 1.97 1.57 1.59 1.67"""
_UBC = "1.23 1.36 1.48 1.63 1.76 | 1.11 1.19 1.24 1.33 1.41 | 1.07 1.09 1.13 1.17 1.20"
_IBC = "1.23 1.36 1.52 1.71 1.89 | 1.11 1.19 1.27 1.37 1.48 | 1.07 1.09 1.14 1.19 1.24"
_SYSTEM = "1.00 1.09 1.29 1.45 1.64 | 1.00 1.00 1.03 1.35 1.51"
SHARFUDDIN = [
    *_grid("Sharfuddin 3.1", _BASIC, _BETAS, _THREE_TO_SEVEN, pattern="ai"),
    *_grid("Sharfuddin 3.3", _HEIGHT, _HEIGHTS, _FRAMES, pattern="ai"),
    *_grid("Sharfuddin 3.4", _MASS, _MASSES, _FRAMES, pattern="ai"),
    *_grid("Sharfuddin 3.5", _BOTH, _HEIGHTS, _FRAMES, pattern="ai", mass_ratio=1.6),
    *_grid("Sharfuddin 3.6", _UBC, _BETAS, _THREE_TO_SEVEN, pattern="ubc94"),
    *_grid("Sharfuddin 3.7", _IBC, _BETAS, _THREE_TO_SEVEN, pattern="ibc2006"),
]
SHARFUDDIN_OPTIMUM = _grid("Sharfuddin 3.1, optimum", _OPTIMUM, _BETAS, _THREE_TO_SEVEN, pattern="ai")
SHARFUDDIN_SYSTEM = _grid("Sharfuddin 4.1", _SYSTEM, _BETAS[:2], _THREE_TO_SEVEN, pattern="ai")

_BOUNDS = """0.4960 0.4960 0.5064 0.5142 0.5334 0.5887 | 0.1419 0.1419 0.3089 0.3098 0.4114 0.4289 |
    0.0172 0.0172 0.1453 0.1453 0.2522 0.2559 | 0.0010 0.0010 0.0625 0.0625 0.1745 0.1757 |
    3.08e-5 3.08e-5 0.0229 0.0229 0.1029 0.1032 | 3.89e-7 3.89e-7 0.0068 0.0068 0.0556 0.0556 |
    3.44e-9 3.44e-9 0.0019 0.0019 0.0294 0.0294"""
_FACTORS = """1.170 1.140 1.123 1.108 1.090 | 1.167 1.138 1.122 1.108 1.090 | 1.165 1.137 1.121 1.108 1.090 |
    1.163 1.134 1.121 1.108 1.090 | 1.161 1.134 1.120 1.108 1.090"""
PILUSO_BOUNDS = _grid(
    "Piluso 2",
    _BOUNDS,
    _each("overstrength", 1, 1.05, 1.1, 1.15, 1.2, 1.25, 1.3),
    [{"cov": cov, "bound": bound} for cov in (0.05, 0.1, 0.15) for bound in ("lower", "upper")],
)
PILUSO_FACTORS = _grid("Piluso 3", _FACTORS, _each("storeys", 4, 6, 8, 10, 12), _each("bays", 2, 3, 4, 5, 6))
