"""FORM and series systems beside OpenTURNS and Pystra. Needs the extra "benchmark"."""

import time

import numpy as np
import openturns as ot
import pystra
from scipy import special, stats

import reliability as rel

from .reliability_cases import SIX_MODE_MOMENTS, SIX_MODE_ROWS, six_modes
from .timing import side_by_side, verdict

ot.Log.Show(ot.Log.NONE)
MOMENTS = [(100 + 5 * k, 10 + k) for k in range(15)] + [(200 + 10 * k, 50 + 5 * k) for k in range(5)]
ROW = np.array([1.0] * 15 + [-1.2] * 5)


def ot_event(vector, row):
    names = [f"x{k}" for k in range(len(row))]
    function = ot.SymbolicFunction(names, ["+".join(f"({float(c)!r})*{name}" for c, name in zip(row, names))])
    return ot.ThresholdEvent(ot.CompositeRandomVector(function, vector), ot.Less(), 0.0)


def ot_model(moments):
    joint = ot.JointDistribution([ot.LogNormalMuSigma(*pair).getDistribution() for pair in moments])
    solver = ot.AbdoRackwitz()  # its fastest here
    solver.setStartingPoint(joint.getMean())
    return ot.RandomVector(joint), solver


def forms():
    """Each side's model is built beforehand; the analysis is timed."""
    vector, solver = ot_model(MOMENTS)
    event = ot_event(vector, ROW)

    def openturns():
        algorithm = ot.FORM(solver, event)
        algorithm.run()
        return algorithm.getResult().getHasoferReliabilityIndex()

    model = pystra.StochasticModel()
    options = pystra.AnalysisOptions()
    for k, pair in enumerate(MOMENTS):
        model.addVariable(pystra.Lognormal(f"x{k}", *pair))
    state = pystra.LimitState(lambda **x: sum(c * x[f"x{k}"] for k, c in enumerate(ROW)))

    def with_pystra():
        analysis = pystra.Form(stochastic_model=model, limit_state=state, analysis_options=options)
        analysis.run()
        return analysis.getBeta()

    x = [rel.LogNormal(mean, std=std) for mean, std in MOMENTS]
    rows = ROW * np.vstack([np.ones(20), np.random.default_rng(0).uniform(0.8, 1.2, (999, 20))])
    batch = [sum(c * v for c, v in zip(row, x)) for row in rows]
    print(f"beta: ours {rel.form(batch[0]).beta:.6f}, OpenTURNS {openturns():.6f}, Pystra {with_pystra():.6f}")
    one, many, *peers = side_by_side(
        lambda: rel.form(batch[0]), lambda: rel.form(batch), openturns, with_pystra, rounds=9
    )
    detail = f"{one * 1e3:.3f} ms; OpenTURNS {peers[0] * 1e3:.1f} ms, Pystra {peers[1] * 1e3:.1f} ms"
    verdict("one FORM, times faster than the faster peer", min(peers) / one, at_least=20, detail=detail)
    verdict(
        "per limit state in a batch of 1,000", min(peers) / many * 1000, at_least=200, detail=f"{many * 1e3:.1f} us"
    )


def six_mode_system():
    vector, solver = ot_model(SIX_MODE_MOMENTS)
    start = time.perf_counter()
    algorithm = ot.SystemFORM(solver, ot.UnionEvent([ot_event(vector, row) for row in SIX_MODE_ROWS]))
    algorithm.run()
    theirs = algorithm.getResult().getEventProbability()
    seconds = time.perf_counter() - start
    modes = six_modes()
    system = rel.series_system(modes)
    (ours,) = side_by_side(lambda: rel.series_system(modes).pf)
    bounds = "Ditlevsen bounds {:.4e} to {:.4e}".format(*system.ditlevsen)
    print(f"six modes: ours {system.pf:.4e}, OpenTURNS {theirs:.4e}; {bounds}")
    verdict(
        "six modes, times faster than SystemFORM",
        seconds / ours,
        at_least=1000,
        detail=f"{ours * 1e3:.1f} ms, {seconds:.0f} s",
    )


def two_hundred_modes():
    """Modes that share one common factor, so that the exact value is a single integral."""
    rng = np.random.default_rng(0)
    t = np.linspace(-12, 12, 4001)
    beta = rng.uniform(3, 4.5, 200)
    share = rng.uniform(0.5, 0.95, 200)
    safe = special.log_ndtr((beta - np.outer(t, share)) / np.sqrt(1 - share**2)).sum(axis=1)
    exact = np.trapezoid(stats.norm.pdf(t) * -np.expm1(safe), t)
    matrix = np.outer(share, share) + np.diag(1 - share**2)
    start = time.perf_counter()
    system = rel.SeriesSystem.from_correlation(beta, matrix)
    error = system.pf / exact - 1
    print(
        f"200 modes: {time.perf_counter() - start:.2f} s, error {error:+.2%}, own estimate {system.error / exact:.2%}"
    )


if __name__ == "__main__":
    forms()
    six_mode_system()
    two_hundred_modes()
