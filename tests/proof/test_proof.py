import json
import subprocess
import sys

import numpy as np
import pytest
from collapse_cases import EXAMPLES, beam, example, fault, portal
from oracles import enumerated_betas
from pytest import approx
from scipy import optimize, stats
from speed import slow, sweep
from typer.testing import CliRunner

import frames
import limitanalysis as la
import reliability as rel
from benchmarks.random_frames import irregular_frame
from benchmarks.reference import DATA, EXPECTED
from frames.files.documents import from_document, to_document
from limitanalysis.cli.app import app
from limitanalysis.criteria.randomness import Randomness
from limitanalysis.plastic.statics import Statics
from limitanalysis.proof.verify import features

KINDS = ["normal", "lognormal", "gumbel", "gamma", "weibull", "frechet", "uniform", "exponential"]


@pytest.mark.slow
@pytest.mark.parametrize("name", ["irregular-2.json", "irregular-3.json", "irregular-9.json"])
def test_the_bound_closes(name):
    frame, expected = frames.load(DATA / name), EXPECTED[name]
    proof, least = la.prove(frame), expected["smallest_betas"][0]
    assert 0.99 * least <= proof.beta_lower <= least + 1e-5 and proof.beta_upper == approx(least, abs=1e-4)
    assert la.verify(frame, proof.certificate) and proof.pf_upper > expected["pf"] and not proof.warnings


@pytest.mark.parametrize("seed", sweep(range(14), quick=[8]))
def test_never_above_the_least_of_all_mechanisms(seed):
    rng, document = np.random.default_rng(seed), to_document(irregular_frame(seed, 1, 1 + seed % 2))
    for keys in document["variables"].values():
        if keys["mean"] > 0 and "cov" in keys:
            keys["dist"] = KINDS[rng.integers(len(KINDS))]
    frame = from_document(document)
    proof, least = la.prove(frame), enumerated_betas(frame, 1)[0]
    assert 0.96 * least < proof.beta_lower <= least and la.verify(frame, proof.certificate)
    assert proof.beta_upper == approx(least, abs=1e-6) and not proof.warnings


def test_a_weakest_place_between_stations():
    mp, q, p = rel.LogNormal(100, cov=0.1), rel.Distribution(stats.beta(2, 5, 2, 20)), rel.Gumbel(5, cov=0.3)
    frame = beam("fixed", "roller", mp=mp)
    frame.add_member_load("m0", qy=0, qy_end=-q)
    frame.add_member_load("m0", qy=-p / 3)

    def beta(x):
        return rel.form(mp * (2 - x / 10) - q * x * (100 - x**2) / 60 - p / 3 * x * (10 - x) / 2).beta

    least = optimize.minimize_scalar(beta, bounds=(4, 8), options={"xatol": 1e-7}).fun
    assert 0.97 * least < la.prove(frame).beta_lower <= least


@pytest.mark.parametrize(
    "frame", [slow(example("portal")), fault("haunch-uplift.json"), slow(frames.load(DATA / "space" / "box.json"))]
)
def test_the_rule_is_admissible_on_the_ball(frame):
    """Read back with the exact peaks of the collapse analysis, which the proof does not use."""
    certificate, statics = la.prove(frame).certificate, Statics(frame)
    randomness, (rule,) = Randomness(statics), certificate.rules
    space, rays = randomness.space, np.random.default_rng(0).standard_normal((300, len(certificate.variables)))
    at_knots = features(space, certificate.knots[:0], certificate.knots)[:, :, 0].T
    for x in space.physical(certificate.beta * rays / np.linalg.norm(rays, axis=1, keepdims=True)):
        stresses, (strengths, loads) = rule.stresses @ [1, *x, *np.maximum(x - at_knots, 0).ravel()], randomness.at(x)
        assert statics.H @ stresses == approx(statics.P @ loads, abs=1e-6)
        assert statics.utilisation(strengths, loads, stresses).max() <= 1


@pytest.mark.slow
def test_binding_places_lead_a_starved_search_to_the_likeliest():
    frame = frames.load(DATA / "irregular-9.json")
    least = EXPECTED["irregular-9.json"]["smallest_betas"][0]
    assert la.find_mechanisms(frame, budget=1).mechanisms[0].beta > least + 0.01
    proof = la.prove(frame, budget=1)
    assert proof.beta_upper == approx(least, abs=1e-4) and proof.beta_lower <= least + 1e-5


def test_combinations_and_medians():
    mp = rel.Normal(100, std=10)
    frame = portal(mp, mp, rel.Normal(60, std=12), rel.Normal(65, std=9))
    frame.add_combination("wind", {"H": 1})
    frame.add_combination("floor", {"V": 1})
    proof = la.prove(frame)
    assert 0.99 * 40 / np.hypot(10, 12) < proof.beta_lower <= 40 / np.hypot(10, 12) and la.verify(
        frame, proof.certificate
    )
    assert not la.verify(frame, la.prove(frame, combination="floor").certificate)
    frame.add_combination("crush", {"V": 2})
    failed = la.prove(frame)
    assert failed.certificate is None and "median" in failed.statement and failed.beta_upper < 0


def test_a_time_limit_that_is_reached_in_the_search():
    hurried = la.prove(frames.load(DATA / "tower-91.json"), time_limit=1e-9)
    assert hurried.ended_by_time and "time limit" in hurried.warnings[-1] and hurried.beta_lower < hurried.beta_upper


def test_a_time_limit_that_is_reached_in_the_fitting_leaves_a_true_bound(pass_an_hour):
    frame = example("portal")
    rounds = []

    def after_a_round(line):
        rounds.append(line)
        pass_an_hour()

    hurried = la.prove(frame, time_limit=3600, say=after_a_round)
    assert len(rounds) == 1 and hurried.ended_by_time and "time limit" in hurried.warnings[-1]
    assert 0 < hurried.beta_lower < hurried.beta_upper and la.verify(frame, hurried.certificate)


def run(*words):
    return CliRunner().invoke(app, list(map(str, words)), catch_exceptions=False)


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    path = tmp_path_factory.mktemp("proof") / "portal.json"
    out = json.loads(run("prove", EXAMPLES / "portal.toml", "--save", path, "--json").stdout)
    assert 2.5 < out["beta_lower"] <= out["beta_upper"] < 2.6 and out["gap"] == out["beta_upper"] - out["beta_lower"]
    return path


def test_verify_uses_no_optimiser_and_no_search(saved):
    command = [sys.executable, "-X", "importtime", "-m", "limitanalysis", "verify", EXAMPLES / "portal.toml", saved]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "holds" in done.stdout and "proof.limits" in done.stderr
    assert not any(word in done.stderr for word in ("highspy", "cvxpy", "stochastic", "proof.fitting"))


def test_a_weaker_frame_is_refused(saved, tmp_path):
    frame = example("portal")
    for name in frame.members:
        frame.scale_strength(name, 0.95)
    frame.save(tmp_path / "weaker.toml")
    result = run("verify", tmp_path / "weaker.toml", saved)
    assert result.exit_code == 1 and "the limit of member" in result.stdout


def scaled(key, factor):
    return lambda data: data["rules"][0].update({key: (np.array(data["rules"][0][key]) * factor).tolist()})


@pytest.mark.parametrize(
    ("tamper", "status"),
    [
        (lambda data: data.update(beta=data["beta"] + 0.02), 1),
        (lambda data: data.update(beta=3, reach=3), 1),
        (lambda data: data.update(reach=1), 1),
        (lambda data: data.update(beta=-3), 1),
        (lambda data: data.update(rules=[]), 1),
        (lambda data: data["rules"][0]["scales"].pop(), 1),
        (scaled("stresses", 0.9), 1),
        (scaled("stresses", 0), 1),
        (scaled("scales", -1), 1),
        (scaled("scales", 0), 1),
        (scaled("scales", 1e90), 1),
        (scaled("scales", np.nan), 2),
        (lambda data: data.update(version=2), 2),
        (lambda data: data.update(beta="2"), 2),
        (lambda data: data["rules"][0]["stresses"][0].pop(), 2),
        (lambda data: data.clear(), 2),
    ],
)
def test_tampering_is_refused(saved, tmp_path, tamper, status):
    data = json.loads(saved.read_text())
    tamper(data)
    (tmp_path / "c.json").write_text(json.dumps(data))
    assert run("verify", EXAMPLES / "portal.toml", tmp_path / "c.json").exit_code == status


def test_analyze_includes_it():
    assert "no mechanism has beta below 2.5" in run("analyze", EXAMPLES / "portal.toml", "--prove").stdout
