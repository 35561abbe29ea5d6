"""Bars that take compression only, or tension only."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import frames
import limitanalysis as la
from frames import Frame, ModelError, Section
from reliability import Normal


def propped(load=-10, mp=200, foot=-3, **prop):
    """A cantilever, 4 long, with a bar from its tip to a pin below or above."""
    frame = Frame()
    frame.add_node("A", 0, 0, support="fixed")
    frame.add_node("B", 4, 0)
    frame.add_node("C", 4, foot, support="pinned")
    frame.add_member("beam", "A", "B", mp=mp)
    frame.add_member("prop", "C", "B", **(prop or {"np": 0, "np_compression": 30}))
    frame.add_load("B", fy=load)
    return frame


@pytest.mark.parametrize(("load", "exact"), [(-10, (200 / 4 + 30) / 10), (10, 200 / 4 / 10)])
def test_a_prop_pushes_and_does_not_pull(load, exact, tmp_path):
    frame = propped(load)
    for name in ("prop.toml", "prop.xlsx"):
        frame.save(tmp_path / name)
        frame = frames.load(tmp_path / name)
    result = la.collapse(frame)
    assert (result.lower_bound, result.upper_bound) == approx([exact] * 2) and not result.warnings
    assert la.static_theorem(frame).load_factor == approx(exact)
    assert la.kinematic_theorem(frame).load_factor == approx(exact)
    assert la.all_mechanisms(frame)[0].load_factor == approx(exact)
    assert la.check_mechanism(frame, ["A", "prop"]).load_factor == approx(exact)
    assert min(m.load_factor for m in la.independent_mechanisms(frame)) == approx(exact)
    assert ("Np" in result.mechanism.formula()) == (load < 0)


def test_a_prop_below_acts_as_a_hanger_above():
    load, mp, bar = Normal(-10, std=25), Normal(200, std=20), Normal(30, std=6)
    prop = propped(load, mp, np=0, np_compression=bar)
    hanger = propped(load, mp, 3, np=bar, np_compression=0)
    betas = [60 / np.hypot(25, 5), 70 / np.linalg.norm([25, 5, 6])]
    for frame in (prop, hanger):
        result = la.analyze(frame)
        assert [m.beta for m in result.mechanisms] == approx(betas)
        assert result.system.pf == approx(stats.norm.sf(betas).sum(), rel=0.07)
        assert la.simulate(frame, 200_000).pf == approx(stats.norm.sf(betas).sum(), rel=0.07)
        assert la.prove(frame).beta_lower == approx(betas[0], rel=0.01)


def test_a_section_gives_the_compressive_strength():
    frame = propped(section=Section(area=3), fy=10, np=0)
    assert la.collapse(frame).load_factor == approx(8)
    frame.scale_strength("prop", 2)
    assert la.collapse(frame).load_factor == approx(11)


def test_a_prop_is_designed_by_its_compressive_strength():
    assert la.minimum_weight(propped(-100), {"props": ["prop"]}).strengths["props"] == approx(50)


def test_a_frame_that_needs_its_prop_to_pull_is_unstable():
    frame = propped(10)
    frame.set_support("A", "pinned")
    with pytest.raises(la.UnstableError, match="compression-only 'prop'"):
        la.collapse(frame)


@pytest.mark.parametrize(
    "keys",
    [{"np": 0}, {"np": 0, "np_compression": 0}, {"np": 0, "np_compression": 5, "mp": 9, "interaction": "linear"}],
)
def test_a_strength_of_zero_that_means_nothing_is_refused(keys):
    with pytest.raises(ModelError, match=r"'prop'.*np"):
        propped(np=1).update_member("prop", **keys)
