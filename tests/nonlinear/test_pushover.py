import numpy as np
import pytest
from collapse_cases import beam, chain, example, portal
from hypothesis import assume, given
from hypothesis import strategies as st
from pytest import approx

import frames
import limitanalysis as la
from benchmarks.random_frames import irregular_frame, loaded_frame
from frames import ModelError
from reliability import LogNormal, form

STIFF = {"ei": 1e4, "ea": 1e12}


def test_the_published_gable():
    """hpgavin/epframe README, commit d9f587f."""
    result = la.pushover(example("gable"))
    assert [e.node for e in result.events] == ["n8", "n7", "n4", "n2"]
    assert [e.load_factor for e in result.events] == approx([30.795, 34.400, 38.937, 40.297], rel=1e-4)
    assert result.base_shear == approx(0.75 * result.load_factor)


def test_a_fixed_beam_in_closed_form():
    frame = beam(**STIFF)
    frame.add_member_load("m0", qy=-1)
    result = la.pushover(frame)
    assert [(e.load_factor, e.position) for e in result.events] == [approx(p) for p in ((12, 0), (12, 10), (16, 5))]
    assert result.events[0].rotation == approx(-100 * 10 / (6 * 1e4))
    assert result.events[0].field.moment("m0", 5) == approx(50)
    assert result.field_at(6).moment("m0", 5) == approx(6 * 10**2 / 24)
    assert result.displacements[1] == approx(12 * 1e4 / (720 * 1e4))  # the mean deflection


@pytest.mark.slow
@given(st.integers(0, 10**6))
def test_nodal_loads_end_at_the_limit_load(seed):
    frame, rng = irregular_frame(seed), np.random.default_rng(seed)
    for name in frame.members:
        frame.update_member(name, ei=rng.uniform(1e4, 1e5), ea=10 ** rng.uniform(5, 10))
    result = la.pushover(frame)
    assert result.ended == "mechanism" and result.load_factor == approx(la.collapse(frame).load_factor, rel=1e-6)


@pytest.mark.slow
@given(st.integers(0, 10**6))
def test_any_frame_ends_at_the_limit_load(seed):
    frame = loaded_frame(seed, stiff=True)
    try:
        limit = la.collapse(frame)
    except la.PermanentCollapseError:
        assume(False)
    result = la.pushover(frame)
    assert result.load_factor == approx(limit.load_factor, rel=1e-3) and not result.warnings
    assert (np.diff(result.load_factors) >= -1e-12).all()


def test_a_hinge_unloads():
    frame = beam(**STIFF)
    frame.add_member_load("m0", qy=-14, permanent=True)
    frame.add_member_load("m0", qy=1)
    result = la.pushover(frame)
    assert [e.load_factor for e in result.unloadings] == [0, 0]
    assert result.events[0].permanent_fraction == approx(12 / 14)
    assert [e.load_factor for e in result.events] == approx([0, 0, 24, 24, 30])


def test_a_slack_brace_takes_up_its_slack_first():
    frame = chain([(0, 0), (1, 0), (2, 0)], {0: "pinned", 1: "roller", 2: "pinned"}, np=100, ea=100)
    frame.update_member("m1", np=10, np_compression=0)
    frame.add_load(1, fx=20, permanent=True)
    frame.add_load(1, fx=-1)
    result = la.pushover(frame)
    assert result.load_factors == approx([0, 20, 40, 130])
    assert [e.kind for e in result.events] == ["slack", "axial", "axial"]


def cantilever(gravity=0.0):
    frame = chain([(0, 0), (0, 4)], {0: "fixed"}, mp=100, **STIFF)
    frame.add_load(1, fx=1)
    frame.add_load(1, fy=-gravity, permanent=True)
    return frame


@pytest.mark.parametrize(("hardening", "gravity"), [(0.05, 0), (0, 40), (0.02, 200)])
def test_hardening_and_p_delta_in_closed_form(hardening, gravity):
    result = la.pushover(cantilever(gravity), hardening=hardening, p_delta=gravity > 0, drift_limit=0.05)
    stiffness, spring = 3e4 / 64, hardening / (1 - hardening) * 6e4 / 4
    plastic = 0.0 if not hardening else 1 / (1 / stiffness + 16 / spring)
    d = result.displacements
    shear = np.minimum(stiffness * d, 25 + plastic * (d - 25 / stiffness))
    assert result.base_shears == approx(shear - gravity * d / 4, abs=1e-7)
    assert (d[-1], result.load_factor) == approx((0.2, result.load_factors.max()))


def test_p_delta_follows_scaled_gravity():
    frame = cantilever()
    frame.add_load(1, fy=-10)
    result = la.pushover(frame, p_delta=True)
    after = result.displacements >= result.events[0].displacement
    assert result.load_factors[after] == approx(100 / (4 + 10 * result.displacements[after]))


def test_a_tall_frame_passes_its_snap_back():
    frame = frames.regular_frame(
        [3.5] * 10,
        [6] * 3,
        column_mp=lambda k, j: 700 - 40 * k,
        beam_mp=lambda k, j: 330 - 15 * k,
        lateral=range(1, 11),
        ei=8e4,
        ea=3e6,
    )
    for node in list(frame.nodes)[4:]:
        frame.add_load(node, fy=-250, permanent=True)
    result = la.pushover(frame, p_delta=True)
    assert (
        result.ended == "drift limit"
        and len(result.unloadings) > 10
        and result.load_factors[-1] < 0.2 * result.load_factor
    )


def test_refusals_and_warnings():
    with pytest.raises(ModelError, match="'m0' has no ei and ea"):
        la.pushover(portal())
    with pytest.raises(ModelError, match="hardening with an interaction"):
        la.pushover(portal(np=500, interaction="aisc", **STIFF), hardening=0.01)
    with pytest.raises(ModelError, match="loses its stability"):
        la.pushover(cantilever(2500), p_delta=True)  # it buckles at 3 EI / L^2 = 1875
    assert "still rising" in la.pushover(cantilever(), drift_limit=0.001).warnings[0]


def test_the_global_reliability_of_a_cantilever():
    mp = LogNormal(100, cov=0.2)
    frame = cantilever()
    frame.update_member("m0", mp=mp)
    action = la.seismic_action(10)
    result = la.global_reliability(la.random_pushover(frame, samples=10), action)
    assert result.beta == approx(form(mp / 4 - action).beta, abs=1e-3)


@pytest.mark.slow
def test_random_pushover():
    mp, ei = LogNormal(100, cov=0.2), LogNormal(1e4, cov=0.3)
    frame = cantilever()
    frame.update_member("m0", mp=mp, ei=ei)
    frame.correlate([mp, ei], 0.4)
    capacity = la.random_pushover(frame, samples=150)
    assert (capacity.moments.mean, capacity.moments.std, capacity.pushovers) == approx((25, 5, 11), rel=1e-4)
    wrapped = la.random_pushover(lambda m, e: m / 4, [mp, ei], correlations=[(mp, ei, 0.4)])
    assert wrapped.moments.std == approx(capacity.moments.std)
    action = la.seismic_action(10)
    location, scale = action.parameters
    assert (location, 1 / scale) == approx((5, 0.234), rel=0.01)  # Lu et al., after Eq. 2.8
    result = la.global_reliability(capacity, action)
    assert result.beta == approx(form(mp / 4 - action).beta, abs=1e-3)
    assert result.check.beta == approx(result.beta, abs=0.03)
    assert result.direct.pf == approx(result.check.pf, rel=3 * result.direct.cov)
