"""Ohi's procedure, as Ono, Zhao and Ito (2000) describe it."""

import numpy as np
import pytest
from collapse_cases import portal
from oracles import matches
from pytest import approx
from scipy import stats
from speed import sweep

import frames
import limitanalysis as la
from benchmarks.random_frames import loaded_frame, space_frame
from benchmarks.reference import DATA, EXPECTED, SMALL
from limitanalysis.plastic.kinematics import compact_procedure as compact
from limitanalysis.plastic.lp.program import Program
from limitanalysis.plastic.lp.standard_form import StandardForm
from limitanalysis.plastic.statics import Statics
from reliability import LogNormal, Normal, form

# Table 2 of the paper: by storeys and bays, the COF at which gamma is 0.8 when beta is 2.
PUBLISHED_COFS = {
    (1, 1): 1.32,
    (1, 2): 1.74,
    (1, 3): 2.36,
    (2, 1): 1.57,
    (2, 2): 2.35,
    (2, 3): 3.42,
    (3, 1): 1.79,
    (3, 2): 2.83,
    (3, 3): 4.27,
}


def betas(result):
    return [m.beta for m in result.mechanisms]


def indices_in_the_paper(storeys, bays, cof):
    """Mirror images count once."""
    frame = la.seismic.CofStudy(frames.cof_frame(storeys, bays), 2).frame_at(cof)
    result = la.find_mechanisms(frame, method="ohi")
    assert {step.source for step in result.trace} <= {"simplex path", "final tableau"}
    assert not result.ended_by_budget
    return np.unique(np.round(betas(result), 6))


def test_the_four_indices_of_the_paper():
    """It prints 2.000, 2.020, 2.035 and 2.039; these are from an independent calculation."""
    assert indices_in_the_paper(3, 2, 1.3)[:4] == approx([2.000, 2.019, 2.034, 2.039], abs=5e-4)
    assert indices_in_the_paper(3, 2, 2.83)[:2] == approx([2.000, 2.093], abs=5e-4)


@pytest.mark.parametrize(("storeys", "bays"), PUBLISHED_COFS)
def test_gamma_at_the_published_cof(storeys, bays):
    first, second = stats.norm.sf(indices_in_the_paper(storeys, bays, PUBLISHED_COFS[storeys, bays])[:2])
    assert second / first == approx(0.80, abs=0.005)


def test_a_tableau_has_a_row_for_each_independent_mechanism():
    frame = portal(columns=150, girder=100, h=40, v=60)
    statics = Statics(frame)
    rows = compact.CompactProcedure(StandardForm(statics)).read(statics.mean_strengths, statics.mean_loads).rows
    loaded = [m for m in rows if m.load_work.any()]
    every = [m.load_factor for m in la.all_mechanisms(frame)]
    assert np.linalg.matrix_rank([m.motion for m in rows]) == la.counts(frame).independent_mechanisms
    assert all(matches(every, [m.load_factor]) for m in loaded)
    assert min(m.load_factor for m in loaded) == approx(4 * 100 / (4 * 60))  # the beam mechanism


def test_a_load_with_no_mean_is_found_in_both_senses():
    mp = LogNormal(100, cov=0.1)
    wind = Normal(0, std=45)
    result = la.find_mechanisms(portal(mp, mp, h=wind, v=0), method="ohi")
    assert betas(result)[:2] == approx([form(4 * mp - 4 * wind).beta] * 2)


@pytest.mark.parametrize("seed", sweep(range(6), quick=[0, 4]))
@pytest.mark.parametrize("make", [loaded_frame, space_frame])
def test_the_path_ends_where_highs_does(make, seed):
    """Also where the loads are far from their means, as they are at a design point."""
    statics = Statics(make(seed))
    standard = StandardForm(statics)
    strengths = statics.mean_strengths
    loads = statics.mean_loads * np.random.default_rng(seed).normal(1, 1, len(statics.mean_loads))
    program = Program(standard)
    program.solve(strengths, loads)
    ours = compact.CompactProcedure(standard).read(strengths, loads).path[-1]
    factors = [m.dissipation @ strengths / (m.load_work @ loads) for m in (ours, program.vertex().mechanism)]
    assert factors[0] == approx(factors[1])


def test_no_row_claims_more_work_than_its_sections_can_do():
    """A row can flow on two faces of a yield polygon that do not meet. No stress does that much work."""
    frame = portal(np=500, interaction="aisc")
    statics = Statics(frame)
    rows = compact.CompactProcedure(StandardForm(statics)).read(statics.mean_strengths, statics.mean_loads).rows
    assert len(rows) > 1
    for mechanism in rows:
        greatest = 0
        for hinge in mechanism.hinges:
            mp = frame.members[hinge.member].mp.mean
            corners = np.array([(500, 0), (0.2 * 500, 0.9 * mp), (0, mp)])  # of the AISC rule
            greatest += (corners @ np.abs([hinge.extension, hinge.rotation])).max()
        assert mechanism.dissipation @ statics.mean_strengths == approx(greatest)


def test_a_tableau_counts_against_the_budget():
    result = la.find_mechanisms(frames.load(DATA / "irregular-3.json"), method="ohi", budget=2)
    assert result.ended_by_budget and result.lp_count == 2
    assert any("budget" in warning for warning in result.warnings)


@pytest.mark.parametrize("name", sweep(EXPECTED, quick=SMALL))
def test_ohi_finishes_with_true_mechanisms(name):
    result = la.find_mechanisms(frames.load(DATA / name), method="ohi")
    assert result.mechanisms
    for m in result.mechanisms:
        assert form(m.limit_state).beta == approx(m.beta)
    if name in SMALL:
        exact = EXPECTED[name]["smallest_betas"]
        assert betas(result)[0] == approx(exact[0], abs=1e-4)
        assert all(b > exact[-1] or matches(exact, [b], 1e-4) for b in betas(result))


@pytest.mark.parametrize("name", sweep(EXPECTED, quick=SMALL))
def test_ohi_keeps_the_path_to_the_optimum(name):
    frame = frames.load(DATA / name)
    statics = Statics(frame)
    path = compact.CompactProcedure(StandardForm(statics)).read(statics.mean_strengths, statics.mean_loads).path
    assert path[-1].load_factor == approx(EXPECTED[name]["load_factor"])
    trace = la.find_mechanisms(frame, method="ohi", budget=1).trace  # the tableau at the means
    assert "simplex path" in {step.source for step in trace}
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
