"""Ohi's procedure, as Ono, Zhao and Ito (2000) describe it."""

import pytest
from oracles import matches
from pytest import approx
from scipy import stats

import frames
import limitanalysis as la
from benchmarks.reference import DATA, EXPECTED, SMALL
from limitanalysis.mechanics.standard_form import StandardForm
from limitanalysis.mechanics.statics import Statics
from limitanalysis.stochastic import simplex_path as compact
from reliability import form


def betas(result):
    return [m.beta for m in result.mechanisms]


@pytest.mark.parametrize("name", EXPECTED)
def test_ohi_finishes_with_true_mechanisms(name):
    result = la.find_mechanisms(frames.load(DATA / name), method="ohi")
    for m in result.mechanisms:
        assert form(m.limit_state).beta == approx(m.beta)
    if name in SMALL:
        exact = EXPECTED[name]["smallest_betas"]
        assert all(b > exact[-1] or matches(exact, [b], 1e-4) for b in betas(result))


@pytest.mark.parametrize("name", EXPECTED)
def test_ohi_keeps_the_path_to_the_optimum(name):
    frame = frames.load(DATA / name)
    statics = Statics(frame)
    path = compact.CompactProcedure(StandardForm(statics)).mechanisms(statics.mean_strengths, statics.mean_loads)
    assert path[-1].load_factor == approx(EXPECTED[name]["load_factor"])
    trace = la.find_mechanisms(frame, method="ohi").trace
    assert len(path) == 1 or "simplex path" in {step.source for step in trace}
    kept = [step.beta for step in trace]
    assert all(matches(kept, [form(m.limit_state).beta]) for m in path if m.load_work.any())


@pytest.mark.parametrize("name", SMALL)
def test_rounding_does_not_steer_ohi(name, monkeypatch):
    frame, exact = frames.load(DATA / name), compact.motions
    expected = betas(la.find_mechanisms(frame, top=20, method="ohi"))

    def as_on_another_processor(*arguments):
        basis, flows = exact(*arguments)
        turn = stats.ortho_group.rvs(len(basis), random_state=0)
        return turn @ basis, turn @ flows

    monkeypatch.setattr(compact, "motions", as_on_another_processor)
    assert betas(la.find_mechanisms(frame, top=20, method="ohi")) == approx(expected)
