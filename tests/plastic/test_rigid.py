"""A huge strength stands for "rigid", and changes no answer however huge it is."""

import pytest
from collapse_cases import beam, chain
from pytest import approx
from speed import slow, sweep

import limitanalysis as la
from limitanalysis.plastic import statics
from limitanalysis.plastic.conditions.rigid import Rigid
from reliability import LogNormal, Normal

SORTS = {
    "mp": lambda huge, m: ({}, {"mp": huge}),
    "random": lambda huge, m: ({}, {"mp": huge * LogNormal(1, cov=0.1)}),
    "np": lambda huge, m: ({"np": huge}, {"mp": huge, "np": huge}),
    "np in a rule": lambda huge, m: ({"np": huge * m, "interaction": "aisc"}, {"mp": huge}),
    "mp in a rule": lambda huge, m: ({}, {"mp": huge, "np": 1000, "interaction": "linear"}),
    "sagging": lambda huge, m: ({}, {"mp": huge, "mp_hogging": 400}),
    "haunch": lambda huge, m: ({}, {"mp": 900, "mp_start": huge, "haunch_start": 1}),
}


def portal(sort, huge):
    """Only its columns can yield: 4 M against 4 H."""
    m = Normal(150, std=15)
    of_columns, of_beams = SORTS[sort](huge, m)
    frame = chain([(0, 0), (0, 4), (3, 4), (5, 4), (8, 4), (8, 0)], {0: "fixed", 5: "fixed"}, mp=m)
    for name in ("m0", "m4"):
        frame.update_member(name, **of_columns)
    for name in ("m1", "m2", "m3"):
        frame.update_member(name, **of_beams)
        frame.add_member_load(name, qy=-15)
    frame.add_load(1, fx=Normal(80, std=20))
    return frame


@pytest.mark.parametrize("huge", sweep([1e8, 1e15, 1e30], quick=[1e15]))
@pytest.mark.parametrize("sort", SORTS)
def test_every_method_sees_a_rigid_beam(sort, huge):
    frame = portal(sort, huge)
    for method in (la.collapse, la.static_theorem, la.kinematic_theorem):
        assert method(frame).load_factor == approx(150 / 80, rel=1e-6)
    assert la.minimum_weight(frame, {"columns": ["m0", "m4"]}).strengths["columns"] == approx(80, rel=1e-6)
    assert la.find_mechanisms(frame, method="ohi").mechanisms[0].beta == approx(2.8)
    result = la.analyze(frame)
    assert result.mechanisms[0].beta == approx(2.8) and result.system.beta == approx(2.8, abs=0.02)


@pytest.mark.parametrize(
    ("sort", "huge"),
    sweep([("random", 1e5), ("random", 1e15), ("np", 1e5), ("sagging", 1e15)], quick=[("random", 1e15)]),
)
def test_the_proof_and_the_hand_methods(sort, huge):
    frame = portal(sort, huge)
    proof = la.prove(frame)
    assert 2.78 < proof.beta_lower < 2.8 and la.verify(frame, proof.certificate)
    assert la.find_mechanisms(frame, method="combination").mechanisms[0].beta == approx(2.8)
    assert la.check_mechanism(frame, [0, 1, 4, 5]).moments.lower_bound == approx(150 / 80)


def test_a_certificate_with_limits_for_the_rigid_strengths_still_holds(monkeypatch):
    frame = portal("mp", 1e10)
    with monkeypatch.context() as patch:
        patch.setattr(statics, "find_rigid", lambda *_: Rigid())
        frame.update_member("m2", mp=900)
        frame.update_member("m3", mp=900)
        certificate = la.prove(frame).certificate
    assert statics.Statics(frame).rigid and la.verify(frame, certificate)


@pytest.mark.parametrize("huge", [slow(1e6), 1e15])
def test_a_rigid_member_is_neither_sized_nor_weighed(huge):
    gains = la.analyze(portal("mp", huge)).member_gains
    assert sum(gain.weight for gain in gains.values()) == approx(2 * 4 * 150) and gains["m1"].per_weight == 0
    result = la.design(portal("mp", huge), 3.2)
    assert list(result.groups) == ["m0", "m4"] and result.frame.members["m1"].mp.mean == huge
    assert result.weight == approx(4 * 150 * sum(group.factor for group in result.groups.values()))
    assert any("rigid" in warning and "'m1'" in warning for warning in result.warnings)


@pytest.mark.parametrize("placeholder", [1e-12, 1, 1e15])
def test_minimum_weight_does_not_depend_on_its_placeholders(placeholder):
    frame = beam(mp=placeholder)
    frame.add_member_load("m0", at=5, fy=-8)
    assert la.minimum_weight(frame, {"all": ["m0"]}).strengths["all"] == approx(8 * 10 / 8)


@pytest.mark.parametrize("method", [la.collapse, la.static_theorem, la.kinematic_theorem])
def test_a_tiny_load_and_a_tiny_strength_make_nothing_rigid(method):
    frame = beam(mp=1e9, mp_start=1)
    frame.add_member_load("m0", at=5, fy=-1)
    assert method(frame).load_factor == approx((3e9 + 1) / 5)


@pytest.mark.parametrize("method", [la.static_theorem, la.kinematic_theorem])
def test_the_theorems_apply_the_permanent_loads_first(method):
    frame = beam()
    frame.add_member_load("m0", at=5, fy=-100, permanent=True)
    frame.add_member_load("m0", at=5, fy=10)  # five times this would bring it back within strength
    with pytest.raises(la.PermanentCollapseError, match=r"0\.8 times"):
        method(frame)


def test_a_stand_in_is_never_the_answer():
    frame = beam(mp=1e12, mp_hogging=100)
    frame.add_member_load("m0", at=5, fy=-1)
    assert la.collapse(frame).load_factor == approx(2 * (1e12 + 100) / 5)
