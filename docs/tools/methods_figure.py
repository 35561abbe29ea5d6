"""The figure of the methods page: a portal's mechanisms, their limit states and design points, and the samples."""

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes

import limitanalysis as la
import reliability

COLOURS = {"combined": "#d55e00", "sway": "#009e73", "beam": "#aa4499"}
FAILING = "#fbe3de"
SAMPLES_SHOWN = 500
LOADS = np.linspace(0, 130, 300)  # kN: the axes of the first chart
NORMALS = np.linspace(-2.5, 5, 300)  # those of the second


def draw(result: la.Analysis, H: reliability.Variable, V: reliability.Variable) -> None:
    """Draw the result of the page's example, whose only variables are the loads H and V."""
    mechanisms = {family.name: family.mechanism for family in result.families}
    figure = plt.figure(figsize=(10, 7.6), layout="constrained")
    top, bottom = figure.subfigures(2, 1, height_ratios=[1, 2.2])
    for ax, (name, mechanism) in zip(top.subplots(1, 3), mechanisms.items(), strict=True):
        la.plots.mechanism(mechanism, ax)
        constant, sideways, downwards = mechanism.row
        work = "".join(f" − {-factor:g} {load}" for factor, load in [(sideways, "H"), (downwards, "V")] if factor)
        title = f"{name.capitalize()} mechanism, β = {mechanism.beta:.2f}\ng = {constant:g}{work}"
        ax.set_title(title, color=COLOURS[name])
        arrow = {"arrowprops": {"arrowstyle": "-|>", "color": "k"}, "ha": "center", "va": "center"}
        ax.annotate("H", (0, 4), (-1.7, 4), **arrow)
        ax.annotate("V", (4, 4), (4, 5.5), **arrow)
        ax.set(xlim=(-2, 9.5), ylim=(-0.5, 5.9))

    loads, normals = bottom.subplots(1, 2)
    loads.set(title="The plane of the loads", xlabel="Sideways load H, kN", ylabel="Midspan load V, kN")
    _draw_limit_states(loads, mechanisms, LOADS, LOADS, LOADS)
    loads.plot(H.mean, V.mean, "k+", markersize=10)
    loads.annotate("mean loads", (H.mean, V.mean), (0, -16), textcoords="offset points", ha="center")
    loads.text(20, 20, "Safe: every g > 0")
    loads.text(115, 115, "Fails", ha="center", va="center")

    normals.set(title="Standard normal space", xlabel="u of H", ylabel="u of V")
    _draw_limit_states(normals, mechanisms, NORMALS, H.from_normal(NORMALS), V.from_normal(NORMALS))
    _draw_samples(normals, mechanisms, H, V)

    for name, mechanism in mechanisms.items():
        diamond = {"color": COLOURS[name], "markersize": 9, "markeredgecolor": "white", "zorder": 4}
        loads.plot(mechanism.design_point["H"], mechanism.design_point["V"], "D", **diamond)
        normals.plot(*mechanism.u, "D", **diamond)
        normals.plot([0, mechanism.u[0]], [0, mechanism.u[1]], "--", color=COLOURS[name])
        normals.text(*mechanism.u / 2, "β", color=COLOURS[name], size=12, ha="center", va="center", backgroundcolor="w")
    normals.plot(0, 0, "k+", markersize=10)
    normals.annotate("medians", (0, 0), (-6, -12), textcoords="offset points", ha="right")
    loads.plot([], [], "k-", label="limit state, g = 0")
    loads.plot([], [], "kD", label="design point")
    bottom.legend(loc="outside lower center", ncols=4, frameon=False, borderpad=1)
    figure.savefig("methods.png", dpi=140, bbox_inches="tight")


def _margins(mechanisms: dict, h: np.ndarray, v: np.ndarray) -> np.ndarray:
    """Each mechanism's limit state at these loads."""
    return np.array([m.row[0] + m.row[1] * h + m.row[2] * v for m in mechanisms.values()])


def _draw_limit_states(ax: Axes, mechanisms: dict, axis: np.ndarray, h: np.ndarray, v: np.ndarray) -> None:
    """Both of the chart's axes run along ``axis``, where the loads are ``h`` and ``v``."""
    margins = _margins(mechanisms, *np.meshgrid(h, v))
    ax.contourf(axis, axis, margins.min(axis=0), levels=[-np.inf, 0], colors=FAILING)
    for name, margin in zip(mechanisms, margins):
        ax.contour(axis, axis, margin, levels=[0], colors=COLOURS[name], linewidths=2)
    ax.set(aspect="equal", xlim=axis[[0, -1]], ylim=axis[[0, -1]])


def _draw_samples(ax: Axes, mechanisms: dict, H: reliability.Variable, V: reliability.Variable) -> None:
    """The last points at which importance sampling evaluates the limit states."""
    calls = []

    def limit_state(k: int):
        def g(h, v):
            calls.append((h, v))
            return _margins(mechanisms, h, v)[k]

        return g

    reliability.importance_sampling([limit_state(k) for k in range(len(mechanisms))], [H, V])
    h, v = (values[:SAMPLES_SHOWN] for values in [call for call in calls if np.size(call[0]) >= SAMPLES_SHOWN][-1])
    fails = _margins(mechanisms, h, v).min(axis=0) < 0
    u = np.array([H.to_normal(h), V.to_normal(v)])
    ax.scatter(*u[:, ~fails], s=7, color="#8ec4e6", linewidths=0, label="safe sample")
    ax.scatter(*u[:, fails], s=7, color="#444444", linewidths=0, label="failing sample")
