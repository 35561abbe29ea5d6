"""A couple within a span makes the moment jump, so each side of it is a section of its own."""

import numpy as np
import pytest
from pytest import approx
from speed import sweep

import limitanalysis as la
import reliability as rel
from frames import Frame
from reliability import Gumbel, LogNormal, Normal


def span(left="pinned", right="roller", **keys):
    frame = Frame()
    frame.add_node("A", 0, 0, support=left)
    frame.add_node("B", 6, 0, support=right)
    frame.add_member("beam", "A", "B", **({"mp": 100} | keys))
    return frame


def split(frame, at):
    """The same frame with a node under the point load, which then acts on that node."""
    twin = frame.copy()
    point = twin.loads.pop()
    twin.add_node("C", at, 0)
    twin.connect()
    twin.add_load("C", **point.components)
    return twin


@pytest.mark.parametrize("method", ["full", "ohi", "combination", "genetic"])
@pytest.mark.parametrize("sense", [1, -1])
def test_a_couple_that_changes_its_sign(method, sense):
    force, couple = LogNormal(40, std=4), Gumbel(25, std=20)
    frame = span()
    frame.add_member_load("beam", at=3, fy=-force, mz=sense * (30 - couple))
    exact = min(rel.form(100 - 1.5 * force - side * (30 - couple) / 2).beta for side in (1, -1))
    assert exact == approx(2.740, abs=5e-4)
    assert la.find_mechanisms(frame, method=method).mechanisms[0].beta == approx(exact)


@pytest.mark.parametrize("seed", sweep(range(8), quick=[0]))
def test_a_point_load_in_a_span_acts_as_on_a_node(seed):
    rng = np.random.default_rng(seed)
    keys = [{}, {"np": 400}, {"np": 400, "interaction": "linear"}, {"mp_hogging": 70}][seed % 4]
    frame, at = span("fixed", ["fixed", "pinned", "roller"][seed % 3], **keys), rng.uniform(1, 5)
    if seed >= 4:
        frame.add_member_load("beam", qy=-Gumbel(5, cov=0.2))
    couple = rng.uniform(20, 40) - Gumbel(25, std=30)
    frame.add_member_load("beam", at=at, fx=Normal(20, std=70), fy=-LogNormal(25, cov=0.1), mz=couple)
    ours, theirs = la.analyze(frame), la.analyze(split(frame, at))
    assert ours.mechanisms[0].beta == approx(theirs.mechanisms[0].beta, abs=1e-4)
    assert ours.system.pf == approx(theirs.system.pf, rel=0.1)
    assert la.prove(frame).beta_upper == approx(theirs.mechanisms[0].beta, abs=1e-4)


def test_a_couple_can_spin_its_own_section():
    frame = span("fixed", "fixed")
    frame.add_member_load("beam", at=3, mz=10)
    result = la.collapse(frame)
    assert result.load_factor == approx(2 * 100 / 10)
    spin = next(m for m in la.all_mechanisms(frame) if {h.position for h in m.hinges} == {3})
    assert [h.rotation for h in spin.hinges] == approx([1, -1]) and spin.load_factor == approx(20)
    assert la.check_mechanism(frame, spin.hinges).degrees_of_freedom == 1
    assert la.counts(frame) == la.counts(split(frame, 3))
    assert len(la.independent_mechanisms(frame)) == 2


def test_the_two_sides_are_two_mechanisms():
    frame = span()
    frame.add_member_load("beam", at=3, fy=-40, mz=20)
    assert len(set(la.all_mechanisms(frame))) == len(la.all_mechanisms(split(frame, 3)))
    factors = sorted(m.load_factor for m in la.all_mechanisms(frame))
    assert factors[:2] == approx([100 / 70, 100 / 50])
