import os
import pickle
import subprocess
import sys

import numpy as np
import pytest
from collapse_cases import example
from oracles import matches
from pytest import approx
from speed import slow

import frames
import limitanalysis as la
import reliability as rel
from benchmarks.random_frames import steel_frame
from benchmarks.reference import DATA, EXPECTED

FRAME = DATA / "irregular-3.json"
EXACT = EXPECTED["irregular-3.json"]


def shotgun(search):
    for u in 2 * np.random.default_rng(0).standard_normal((100, search.size)):
        if found := search.mechanism_at(u):
            search.mechanism_at(found.u)


def test_a_users_strategy_is_ranked_and_sampled():
    result = la.analyze(frames.load(FRAME), method=shotgun)
    assert result.method == "shotgun" and result.mechanisms[0].beta == approx(EXACT["smallest_betas"][0], abs=1e-4)
    assert result.system.pf == approx(EXACT["pf"], rel=0.07)
    assert sum(family.share for family in result.families) == approx(1)


def test_its_exception_arrives_unchanged():
    error = KeyError("mine")

    def broken(search):
        raise error

    with pytest.raises(KeyError) as caught:
        la.find_mechanisms(frames.load(FRAME), method=broken)
    assert caught.value is error


@pytest.mark.parametrize("move", [lambda s, m: s.mechanism_at(m.u), lambda s, m: s.neighbours(m)])
def test_the_budget_stops_even_a_stubborn_one(move):
    def endless(search):
        first = search.mechanism_at(None)
        while True:
            try:  # noqa: SIM105
                move(search, first)
            except Exception:
                pass

    result = la.find_mechanisms(frames.load(FRAME), method=endless, budget=30)
    assert result.ended_by_budget and result.lp_count <= 30


def test_the_moves():
    def probe(search):
        first = search.mechanism_at(np.zeros(search.size))
        assert search.mechanism_at(np.zeros(search.size)) is first and search.lp_count == 2
        for hinge in first.hinges:
            for lock in (hinge, (hinge.member, hinge.position)):
                other = search.mechanism_at(first.u, locked=[lock])
                assert all(
                    (h.member, h.node) != (hinge.member, hinge.node) or h.rotation * hinge.rotation < 0
                    for h in other.hinges
                )
        assert search.neighbours(first) and [m.beta for m in search.found] == sorted(m.beta for m in search.found)
        with pytest.raises(ValueError, match="read-only"):
            first.u[0] = 1
        with pytest.raises(frames.ModelError, match="coordinates"):
            search.mechanism_at([0])

    assert la.find_mechanisms(frames.load(FRAME), method=probe).lp_count > 2  # so the probe was run


def test_the_simplex_path_ends_at_the_collapse():
    frame = frames.load(FRAME)
    path = []
    la.find_mechanisms(frame, method=lambda search: path.extend(search.simplex_path(None)))
    assert path[-1].load_factor == approx(EXACT["load_factor"])


def test_all_four_against_enumeration():
    result = la.compare_searches(frames.load(FRAME), ["full", "ohi", "combination", "genetic", shotgun], top=10)
    assert result.truth == "enumeration"
    assert [m.beta for m in result.likeliest] == approx(EXACT["smallest_betas"][:10], abs=1e-4)
    rows = {row["method"]: row for row in result.records()}
    assert rows["full"]["recall"] == 1 > rows["ohi"]["recall"] and rows["full"]["explained"] > 0.99
    assert rows["genetic"]["least_beta"] == approx(result.likeliest[0].beta) and rows["genetic"]["explained"] > 0.9
    assert all(row["least_beta"] >= result.likeliest[0].beta - 1e-9 for row in rows.values())
    assert len(result.plot().child_axes) == 6


@pytest.mark.slow
def test_combination_recalls_more_of_the_twenty_likeliest_than_ohi():
    """Asked for only ten, it stops too soon on this frame, and recalls fewer."""
    frame = frames.load(FRAME)
    recalled = {}
    for method in ("combination", "ohi"):
        found = la.find_mechanisms(frame, method=method, top=20).mechanisms
        recalled[method] = matches([m.beta for m in found], EXACT["smallest_betas"], 1e-4)
    assert recalled["combination"] > recalled["ohi"] > 0


@pytest.mark.slow
@pytest.mark.parametrize(("seed", "rule"), [(1, None), (3, None), (0, "linear")])
def test_recall_with_spread_loads_and_interaction(seed, rule):
    result = la.compare_searches(steel_frame(seed, rule), ["full"], top=10)
    assert result.truth == "enumeration" and result.runs[0].outcome.recall == 1


def test_a_frame_too_large_to_enumerate_says_so():
    result = la.compare_searches(example("office"), {"mine": shotgun}, top=3, budget=20)
    assert result.truth == "union of all finds" and "too many to list" in result.warnings[-1]


@pytest.mark.slow
def test_mechanisms_are_equal_across_runs_and_processes():
    frame = example("portal")
    one, two = la.find_mechanisms(frame, top=4), la.find_mechanisms(example("portal"), top=4, method=shotgun)
    assert one.mechanisms[0] == two.mechanisms[0] != one.mechanisms[1] and len(set(one.mechanisms)) == 4
    assert la.collapse(frame).mechanism in one.mechanisms
    found = f"la.find_mechanisms(frames.load({str(FRAME)!r}))"
    code = f"import frames, limitanalysis as la; print(hash({found}.mechanisms[0]))"
    other = subprocess.run([sys.executable, "-c", code], capture_output=True, env=os.environ | {"PYTHONHASHSEED": "7"})
    assert int(other.stdout) == hash(la.find_mechanisms(frames.load(FRAME)).mechanisms[0])


def test_results_pickle():
    frame = example("braced")
    result = la.analyze(frame)
    for shown in (result, la.collapse(frame), la.simulate(frame, 100), la.pushover(frame), result.families[0]):
        text = shown._repr_html_()
        assert pickle.loads(pickle.dumps(shown))._repr_html_() == text
    assert pickle.loads(pickle.dumps(result)).mechanisms == result.mechanisms


def test_limit_states_go_into_a_series_system():
    result = la.find_mechanisms(example("portal"), top=4)
    states = result.limit_states
    assert states.names == ("Mc", "Mb", "H", "q") and states.coefficients.shape == (4, 4)
    assert rel.series_system(states).betas == approx([m.beta for m in result.mechanisms])  # with their correlation


@pytest.mark.parametrize("name", ["irregular-2.json", slow("irregular-4.json")])
def test_combining_independent_mechanisms_reaches_the_likeliest(name):
    result = la.find_mechanisms(frames.load(DATA / name), top=5, method="combination")
    assert [m.beta for m in result.mechanisms] == approx(EXPECTED[name]["smallest_betas"][:5], abs=1e-4)
