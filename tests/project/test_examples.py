import runpy
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pytest
from pytest import approx

import frames
import limitanalysis as la

ROOT = Path(__file__).parents[2]


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(ROOT / "examples")
    yield lambda name: runpy.run_path(ROOT / "examples" / f"{name}.py")
    plt.close("all")


def test_beam(run):
    out = run("beam")
    assert (out["result"].load_factor, out["guess"].load_factor) == approx((6 + 4 * np.sqrt(2), 12))


@pytest.mark.slow
def test_portal(run):
    out = run("portal")
    assert out["limit"].load_factor == approx(1.7689, abs=1e-4)
    assert out["design"].strengths["beam"] >= 1.7 * 15 * 64 / 16 - 1e-6
    designed = out["design"].frame
    factors = [la.collapse(designed.at(loads)).load_factor for loads in ({"H": 0, "q": 25.5}, {"H": 75, "q": 19.5})]
    assert min(factors) == approx(1, abs=1e-3)  # under the example's two cases it is safe, with nothing to spare


def test_gable(run):
    assert run("gable")["result"].load_factor == approx(40.297, abs=1e-3)


def test_vierendeel(run):
    out = run("vierendeel")
    assert [out[k].load_factor for k in ("result", "static", "kinematic")] == approx([20 / 9] * 3)
    assert out["counts"].redundancy == 12


@pytest.mark.slow
def test_braced(run):
    out = run("braced")
    assert out["result"].system.pf == approx(out["check"].pf, rel=3.3 * np.hypot(0.02, out["check"].cov))


@pytest.mark.slow
def test_setback(run):
    out = run("setback")
    cofs = {against: target.target_cof for against, target in out["targets"].items()}
    assert out["study"].own_cof < cofs["storey"] < min(cofs["any"], cofs["system"])
    assert out["after"].system.classes["unallowable"] < out["before"].system.classes["unallowable"]
    assert out["control"].sampled.pf == approx(0.05, abs=0.005)


@pytest.mark.slow
def test_design(run):
    result = run("design")["result"]
    assert (
        result.weight < 0.8 * result.first_weight and la.analyze(frames.load("office-designed.toml")).system.beta > 3.78
    )


@pytest.mark.slow
def test_design_control(run):
    own, *rules = run("design_control")["result"].designs.values()
    assert len(rules) == 2 and all(own.weight < d.weight and d.kind_share <= 0.05 and d.beta >= 2.5 for d in rules)


def test_search_methods(run):
    out = run("search_methods")
    assert [m.beta for m in out["found"]["full"].mechanisms] == approx(out["exact"])


@pytest.mark.slow
def test_concrete_frame(run):
    out = run("concrete_frame")
    capacity, result = out["study"](0.5, 0.3, samples=120, n_jobs=1)
    drawn = capacity.samples
    assert capacity.pushovers == 51
    assert capacity.moments.mean == approx(drawn.mean(), abs=3 * drawn.std() / np.sqrt(120))
    assert capacity.moments.std == approx(drawn.std(), rel=0.2)
    assert result.beta == approx(result.direct.beta, abs=0.12)
    (by_cov,), _ = out["plot"]([0.1], [], n_jobs=1)
    assert by_cov > result.beta + 0.5


@pytest.mark.slow
@pytest.mark.parametrize("table", ["Ono 2", "Ono 5", "Sharfuddin 3.5", "Piluso 2", "Piluso 3"])
def test_paper_tables(run, table):
    out = run("paper_tables")
    first = [entry[0] for entry in out["ENTRIES"]].index(table)
    assert out["recompute"](first + 7)["within"]


@pytest.mark.slow
def test_the_irregular_frame():
    frame = frames.load(ROOT / "examples" / "irregular.toml")
    assert la.analyze(frame).system.pf == approx(la.simulate(frame, 400_000).pf, rel=0.08)
