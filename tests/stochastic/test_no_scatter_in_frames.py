"""A frame whose variable has no scatter gives what it gives with a number in that place."""

import json
import re

import pytest
from collapse_cases import chain, portal
from pytest import approx
from scipy import stats
from typer.testing import CliRunner

import frames
import limitanalysis as la
import reliability as rel
from frames import ModelError
from frames.files.documents import to_document
from limitanalysis.cli.app import app
from limitanalysis.web.answers import answer

PF = stats.norm.sf(2)


def cantilever(strength_std=10):
    """R - 4 P, where P is 25."""
    strength = rel.Normal(120, std=strength_std, name="R")
    load = rel.LogNormal(25, cov=0, name="P")
    frame = chain([(0, 0), (0, 4)], {0: "fixed"}, mp=strength, ei=2e4, ea=2e6)
    frame.add_load(1, fx=load)
    frame.correlate([strength, load], rel.Spearman(0.5))
    return frame


def run(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)))


def test_every_analysis():
    frame = cantilever()
    analysis = la.analyze(frame)
    assert la.collapse(frame).load_factor == approx(1.2)
    assert analysis.mechanisms[0].beta == approx(2)
    assert analysis.mechanisms[0].design_point == approx({"R": 100, "P": 25})
    assert analysis.system.pf == approx(PF, rel=0.06)
    assert [value.pf for value in la.compare_methods(analysis).values[1:]] == approx([PF] * 10, rel=1e-3)
    assert la.simulate(frame).pf == approx(PF, rel=0.06)
    assert rel.form(la.limit_state(frame)).beta == approx(2)
    assert la.random_pushover(frame).moments.std == approx(10 / 4)
    proof = la.prove(frame)
    assert 1.95 < proof.beta_lower <= 2
    assert la.verify(frame, proof.certificate)


def test_design():
    designed = la.design(cantilever(), 3).frame
    assert designed.members["m0"].mp.mean == approx(100 / (1 - 3 / 12), rel=0.01)


def test_mechanisms_that_differ_only_in_fixed_terms_stay_apart():
    def betas(fixed):
        strength = rel.Normal(100, std=10)
        frame = chain([(-4, 0), (0, 0), (4, 0)], {1: "fixed"}, mp=strength)
        frame.add_load(0, fy=-fixed(15))
        frame.add_load(2, fy=-fixed(20))
        return [m.beta for m in la.find_mechanisms(frame, top=2).mechanisms]

    assert betas(lambda value: rel.Gumbel(value, std=0)) == approx([2, 4])


def test_a_portal_with_fixed_strengths_and_loads():
    def analysed(fixed):
        frame = portal(fixed(150), rel.LogNormal(100, cov=0.1), h=rel.Gumbel(50, cov=0.3), v=fixed(60))
        frame.add_member_load("m1", qy=-fixed(3))
        return la.analyze(frame, top=4)

    plain = analysed(float)
    fixed = analysed(lambda value: rel.Weibull(value, std=0))
    assert [m.beta for m in fixed.mechanisms] == approx([m.beta for m in plain.mechanisms], abs=1e-5)
    assert fixed.system.pf == approx(plain.system.pf, rel=0.08)


def test_an_interaction_between_a_fixed_strength_and_a_number():
    frame = chain([(0, 0), (0, 4)], {0: "fixed"}, mp=rel.Normal(200, std=0), np=1000, interaction="linear")
    frame.add_load(1, fx=rel.Normal(15, std=5), fy=-500)
    assert la.find_mechanisms(frame).mechanisms[0].beta == approx(2)
    assert la.limit_state(frame)(400, 50) == approx(0)  # 200 / 400 + 500 / 1000 is one


@pytest.mark.parametrize("name", ["model.toml", "model.json", "model.xlsx", "tables"])
def test_it_is_saved_and_read_back(tmp_path, name):
    cantilever().save(tmp_path / name)
    again = frames.load(tmp_path / name)
    assert to_document(again)["variables"]["P"] == {"dist": "lognormal", "mean": 25, "cov": 0}
    assert la.find_mechanisms(again).mechanisms[0].beta == approx(2)


@pytest.mark.parametrize("command", [["collapse"], ["analyze", "--compare"], ["simulate"], ["prove"], ["pushover"]])
def test_the_commands_print_no_nan(tmp_path, command):
    cantilever().save(tmp_path / "model.toml")
    result = run(*command, tmp_path / "model.toml")
    assert result.exit_code == 0
    assert not re.search(r"\bnan\b", result.output, re.IGNORECASE)


@pytest.mark.parametrize("strength_std", [10, 0])
def test_the_report(tmp_path, strength_std):
    la.report(cantilever(strength_std), tmp_path / "report.html")
    assert ("<h2>Failure probability</h2>" in (tmp_path / "report.html").read_text("utf-8")) == bool(strength_std)


def test_the_live_page():
    def analysed(frame):
        return json.loads(answer("analyze", {"model": to_document(frame)}, lambda _: None).text)

    assert analysed(cantilever())["pf"] == approx(PF, rel=0.06)
    assert "variable has any scatter" in analysed(cantilever(0))["error"]["text"]


@pytest.mark.parametrize(
    "method", [la.analyze, la.simulate, la.prove, la.limit_state, lambda frame: la.design(frame, 3)]
)
def test_no_scatter_at_all_is_explained(method):
    with pytest.raises(ModelError, match="no variable has any scatter"):
        method(cantilever(0))
