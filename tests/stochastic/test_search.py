import numpy as np
import pytest
from collapse_cases import beam, chain, example, five_section_portal, portal
from oracles import enumerated_betas, matches
from pytest import approx
from scipy import optimize
from speed import slow, sweep

import frames
import limitanalysis as la
from benchmarks import reliability_cases as cases
from benchmarks.random_frames import STYLES, irregular_frame
from benchmarks.reference import DATA, EXPECTED, SMALL
from frames import ModelError, Section
from reliability import Gumbel, LogNormal, Normal, form


def betas(result):
    return [m.beta for m in result.mechanisms]


@pytest.mark.parametrize("name", sweep(SMALL, quick=["irregular-3.json"]))
def test_the_twenty_likeliest_of_the_reference_frames(name):
    result = la.find_mechanisms(frames.load(DATA / name), top=20)
    assert betas(result) == approx(EXPECTED[name]["smallest_betas"], abs=1e-4)
    assert not result.ended_by_budget and not result.warnings


@pytest.mark.parametrize("style", sweep(STYLES, quick=["reversing"]))
@pytest.mark.parametrize("size", [(1, 2), slow((2, 1))])
def test_against_enumeration(style, size):
    frame = irregular_frame(1000 + len(style), *size, style)
    assert matches(betas(la.find_mechanisms(frame, top=15)), enumerated_betas(frame, 15)) == 15


def test_the_classic_portal_as_a_frame():
    m, h, v, modes, pairs = cases.classic_portal()
    frame = five_section_portal(m, h, v, pairs)
    result = la.find_mechanisms(frame, top=3)
    assert betas(result) == approx(sorted(cases.PORTAL_BETAS), abs=1e-3)
    for found, mode in zip(result.mechanisms, (modes[1], modes[0], modes[2])):
        assert found.limit_state.terms == approx(mode.terms)
    assert len(la.find_mechanisms(frame).mechanisms) == 2  # the third is past the window


def test_a_span_hinge_sits_where_beta_is_least():
    frame = example("portal")
    mc, mb, h, q = frame.variables.values()

    def beta(x):
        return form(2 * mc + 16 / (8 - x) * mb - 4 * h - 4 * x * q, correlations=[(mc, mb, 0.3)]).beta

    best = optimize.minimize_scalar(beta, bounds=(1, 6), options={"xatol": 1e-6})
    result = la.find_mechanisms(frame, top=8)
    (combined,) = [
        m
        for m in result.mechanisms
        if [x.node for x in m.hinges] == ["A", None, "C", "D"] and m.hinges[2].member == "beam"
    ]
    assert (combined.beta, combined.hinges[1].position) == (approx(best.fun, abs=1e-7), approx(best.x, abs=1e-3))


@pytest.mark.parametrize("frame", [example("setback"), slow(irregular_frame(3, 2, 2, "plain", spread=True))])
def test_no_copies_in_the_ranking(frame):
    found = la.find_mechanisms(frame, top=15).mechanisms
    places = [
        sorted(
            (
                h.member,
                h.rotation > 0,
                h.node if h.member not in found[0].statics.storeys.beams or h.rotation < 0 else "",
            )
            for h in m.hinges
        )
        for m in found
    ]
    assert len({str(p) for p in places}) == len({repr(m.limit_state) for m in found}) == 15


@pytest.mark.slow
def test_span_hinges_against_a_subdivided_frame():
    frame, cut = irregular_frame(5, 2, 1, "reversing", spread=True), irregular_frame(5, 2, 1, "reversing", spread=True)
    for load in [w for w in cut.loads if w.member]:
        m, length = cut.members[load.member], cut.length(load.member)
        a, line = cut.nodes[m.start], [m.start, *(f"{m.name}.{k}" for k in range(1, 40)), m.end]
        cut.remove_member(m.name)
        for k in range(1, 40):
            cut.add_node(line[k], a.x + k * length / 40, a.y)
            cut.add_load(line[k], fy=load.components["qy"] * length / 40)
        for k in range(40):
            cut.add_member(f"{m.name}:{k}", line[k], line[k + 1], mp=m.mp)
    exact, coarse = (la.find_mechanisms(f, top=1).mechanisms[0].beta for f in (frame, cut))
    assert exact - 1e-9 <= coarse <= exact + 2e-3


def test_mirror_images_count_twice_and_equal_limit_states_once():
    mp, wind = LogNormal(100, cov=0.1), Normal(0, std=30)
    found = la.find_mechanisms(portal(mp, mp, h=wind, v=1e-3), top=4).mechanisms
    assert found[0].beta == approx(found[1].beta)
    assert found[0].limit_state.terms[wind] == -found[1].limit_state.terms[wind]
    assert found[2].beta > found[0].beta + 0.1


def test_the_trace_leads_back_to_a_start():
    result = la.find_mechanisms(frames.load(DATA / "irregular-4.json"))
    for m in result.mechanisms:
        step = result.trace[m.number]
        assert step.beta == m.beta and step.lp_count <= result.lp_count
        while step.parent is not None:
            assert step.parent < step.number
            step = result.trace[step.parent]
        assert step.source == "means" or step.source.split()[-1] in ("alone", "high", "low")


def test_budget_starts_and_kinds():
    frame = frames.load(DATA / "irregular-9.json")
    short = la.find_mechanisms(frame, budget=1)
    assert short.ended_by_budget and "budget" in short.warnings[0] and short.mechanisms[0].beta > 2.85
    best = la.find_mechanisms(frame, top=1).mechanisms[0]
    for start in (best, [(h.member, h.position) for h in best.hinges]):
        seeded = la.find_mechanisms(frame, budget=1, starts=[start])
        assert seeded.mechanisms[0].beta == approx(best.beta)
        assert seeded.trace[seeded.mechanisms[0].number].source == "given"
    small = irregular_frame(0, 2, 1)
    every = form([m.limit_state for m in la.all_mechanisms(small) if m.kind.storeys])
    assert betas(la.find_mechanisms(small, top=3, kinds="unallowable")) == approx(sorted(every.beta)[:3])
    with pytest.raises(ModelError, match="do not make a mechanism"):
        la.find_mechanisms(frame, starts=[[("c1_0", 0)]])


def test_interaction_needs_one_yield_stress():
    fy, p, h = LogNormal(100, cov=0.1), Gumbel(300, cov=0.2), Gumbel(20, cov=0.3)
    frame = chain([(0, 0), (0, 4)], {0: "fixed"}, section=Section(2, 10), fy=fy, interaction="linear")
    frame.add_load(1, fx=h, fy=-p)
    assert la.find_mechanisms(frame).mechanisms[0].beta == approx(form(2 * fy - 4 * h - 0.2 * p).beta)
    frame.update_member("m0", section=None, fy=None, mp=2 * fy, np=LogNormal(1000, cov=0.1))
    assert la.collapse(frame).load_factor == approx(200 / 140)
    with pytest.raises(ModelError, match=r"'m0'.*multiples of one variable"):
        la.analyze(frame)


def test_analyze_says_what_is_wrong():
    with pytest.raises(ModelError, match="no strength or load is a random variable"):
        la.analyze(portal())
    sliding = beam("roller", "roller")
    sliding.add_member_load("m0", qy=-1, qx=Normal(0, std=1))
    with pytest.raises(la.UnstableError):
        la.analyze(sliding)
    crushed = beam()
    crushed.add_member_load("m0", qy=-Normal(20, std=2), permanent=True)
    assert "permanent loads alone" in la.analyze(crushed).warnings[0]
    assert np.isclose(la.analyze(crushed).mechanisms[0].beta, -2)


@pytest.mark.parametrize(("overload", "alone"), [(1.0002, True), (0.9998, False)])
def test_it_tells_exactly_whether_the_permanent_loads_alone_are_too_much(overload, alone):
    frame = chain([(0, 0), (6, 0)], {0: "fixed", 1: "roller"}, mp=Normal(100, std=5))
    (span,) = frame.members
    frame.add_member_load(span, qy=-overload * (6 + 4 * 2**0.5) * 100 / 6**2, permanent=True)
    frame.add_member_load(span, qy=-Normal(5, std=1))
    (warning,) = la.find_mechanisms(frame).warnings
    assert ("The permanent loads alone" if alone else "beta is negative") in warning


@pytest.mark.parametrize(("mean", "solves"), [(10, 1), (0, 2)])
def test_every_lp_for_a_start_is_counted(mean, solves):
    """Where the mean loads do no work on the hinges given, other loads are tried."""
    frame = chain([(0, 0), (3, 0)], {0: "fixed"}, mp=100)
    frame.add_load(list(frame.nodes)[1], fy=Normal(mean, std=5))
    starts = [[(name, 0) for name in frame.members]]
    assert la.find_mechanisms(frame, method=lambda search: None, starts=starts).lp_count == solves
