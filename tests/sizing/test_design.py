import itertools
import json

import numpy as np
import pytest
from collapse_cases import example
from pytest import approx
from scipy import stats
from typer.testing import CliRunner

import frames
import limitanalysis as la
import reliability as rel
from benchmarks.design import LEAST_WEIGHTS, grouped
from benchmarks.reference import DATA, real
from frames import Frame, ModelError, Section, named_model
from limitanalysis.cli.app import app


def two_groups(name="irregular-3.json"):
    return grouped(frames.load(DATA / name), lambda member: member[0])


def by_enumeration(frame, cov=0.004):
    return rel.importance_sampling([m.limit_state for m in la.all_mechanisms(frame)], cov=cov).beta


def cantilevers(count=1, **keys):
    frame = Frame()
    frame.add_node("root", 0, 0, "fixed")
    for k, (x, y) in enumerate([(4, 0), (-4, 0)][:count]):
        frame.add_node(k, x, y)
        frame.add_member(f"m{k}", "root", k, **keys or {"mp": rel.Normal(100, std=10)})
        frame.add_load(k, fy=-rel.Normal(20, std=4))
    return frame


@pytest.mark.slow
@pytest.mark.parametrize("name", LEAST_WEIGHTS)
def test_the_least_weight_of_a_scan(name):
    result = la.design(two_groups(name), 3)
    assert result.weight == approx(LEAST_WEIGHTS[name], rel=0.01) and result.converged
    assert result.interval[0] < result.beta < result.interval[1] and result.beta >= 3
    assert by_enumeration(result.frame) >= 2.98


@pytest.mark.slow
def test_a_design_that_falls_just_short_is_raised():
    result = la.design(grouped(real("office-6"), lambda member: member.split("_")[0]), 3.3)
    assert 3.3 <= result.beta < 3.35 and result.weight < result.first_weight


def test_a_closed_form():
    factor = la.design(cantilevers(), 3.5, cov=0.01).groups["m0"].factor
    assert (100 * factor - 80) / np.hypot(10 * factor, 16) == approx(3.5, abs=0.02)


def test_a_dear_group_takes_more_of_the_risk():
    groups = la.design(cantilevers(2), 3, costs={"m0": 10}).groups
    pf = [stats.norm.sf((100 * g.factor - 80) / np.hypot(10 * g.factor, 16)) for g in groups.values()]
    assert sum(pf) == approx(stats.norm.sf(3), rel=0.1) and pf[0] / pf[1] == approx(10, rel=0.3)


def test_fixed_members_and_bounds_hold():
    frame = two_groups()
    result = la.design(frame, 3, fixed=["c2_0"], bounds={"b": (1.6, None)})
    assert result.frame.members["c2_0"].mp.mean == frame.members["c2_0"].mp.mean
    assert result.groups["b"].factor >= 1.6 and result.beta == approx(3.02, abs=0.03)


@pytest.mark.parametrize("limits", [{"fixed": "m1"}, {"bounds": {"m1": (None, 1)}}])
def test_a_target_out_of_reach(limits):
    with pytest.raises(la.OutOfReach, match=r"beta is 1\.0\d.*family that governs.*m1") as caught:
        la.design(cantilevers(2), 3, **limits)
    assert caught.value.best.system.beta == approx(20 / np.hypot(10, 16), abs=0.03)


@pytest.mark.slow
@pytest.mark.parametrize("limit", [{"max_share": 0.03}, {"kind_beta": 4}])
def test_mechanism_control(limit):
    free, result = la.design(two_groups(), 3), la.design(two_groups(), 3, **limit)
    check = la.analyze(result.frame, cov=0.006, seed=5).system
    assert free.analysis.system.classes["unallowable"] > 0.1 and result.weight > free.weight
    if "max_share" in limit:
        assert 0.015 < check.classes["unallowable"] < 0.034
    else:
        assert 3.97 < -stats.norm.ppf(check.class_probabilities["unallowable"]) < 4.2


@pytest.mark.slow
def test_profiles_against_trying_them_all():
    frame, fy = frames.regular_frame([4], [7], column_mp=1, beam_mp=1), rel.LogNormal(300e3, cov=0.07)
    for name in frame.members:
        steel = {"section": Section.named("IPE300", "m"), "fy": fy, "interaction": "linear"}
        frame.update_member(name, mp=None, group=name[0], **steel)
        if name[0] == "b":
            frame.add_member_load(name, qy=-rel.Gumbel(20, cov=0.2))
    frame.add_load("n1_0", fx=rel.Gumbel(40, cov=0.3))
    frame.add_self_weight(77)
    catalogues = {"c": ["HEB140", "HEB160", "HEB180", "HEB200"], "b": ["IPE240", "IPE270", "IPE300", "IPE330"]}
    masses = {}
    for pair in itertools.product(*catalogues.values()):
        for name in (trial := frame.copy()).members:
            trial.update_member(name, section=Section.named(pair[name[0] == "b"], "m"))
        if la.analyze(trial, cov=0.05, top=1).system.beta >= 3.3:
            masses[pair] = 7850 * (8 * Section.named(pair[0], "m").area + 7 * Section.named(pair[1], "m").area)
    result = la.design(frame, "RC1", catalogues=catalogues)
    assert tuple(result.groups[g].profile for g in "cb") == min(masses, key=masses.get)
    assert result.mass == approx(min(masses.values())) and "50 years" in result.warnings[-1]


def test_a_section_grows_with_its_self_weight():
    frame = cantilevers(section=Section.rectangle(0.02, 0.2), fy=rel.LogNormal(300e3, cov=0.07))
    frame.add_self_weight(77)
    result = la.design(frame, 3)
    factor = result.groups["m0"].factor
    assert result.frame.all_loads()[-1].components["qy"].mean == approx(-77 * 0.004 * factor)
    assert result.frame.members["m0"].mp.mean == approx(60 * factor)


@pytest.mark.slow
@pytest.mark.parametrize("frame", [example("warehouse"), frames.load(DATA / "space" / "box-linear.json")])
def test_combinations_and_space(frame):
    result = la.design(grouped(frame.copy(), lambda member: str("column" in member or member[0] == "c")), 2.5)
    assert la.simulate(result.frame, 400_000, seed=3).beta == approx(2.51, abs=0.04)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"target_beta": -1}, "between 0 and 7"),
        ({"target_beta": "RC9"}, "RC9"),
        ({"fixed": ["m7"]}, "m7"),
        ({"fixed": ["m0"]}, "nothing to design"),
        ({"bounds": {"m0": (2, 1)}}, "group 'm0'.*rising"),
        ({"costs": {"m0": 0}}, "positive"),
        ({"catalogues": {"m0": "IPE"}}, "section"),
        ({"avoid": "unallowable"}, "needs a limit"),
    ],
)
def test_bad_input(options, words):
    with pytest.raises(ModelError, match=words):
        la.design(cantilevers(), **{"target_beta": 3} | options)


@pytest.mark.slow
def test_gains_against_finite_differences():
    frame = two_groups("irregular-2.json")
    result = la.analyze(frame, cov=0.01)
    best = next(iter(result.member_gains))
    for members, gain in [
        ([best], result.member_gains[best]),
        *(([m for m in frame.members if m[0] == g], result.group_gains[g]) for g in "cb"),
    ]:
        betas = []
        for factor in np.exp([-0.03, 0.03]):
            trial = frame.copy()
            for member in members:
                trial.scale_strength(member, factor)
            betas.append(la.simulate(trial, 1_000_000).beta)
        assert gain.slope == approx(np.diff(betas)[0] / 0.06, rel=0.1)


@pytest.mark.slow
def test_the_command(tmp_path):
    two_groups().save(model := tmp_path / "m.toml")
    run = CliRunner().invoke
    done = run(app, ["design", str(model), "--target-beta", "3", "--save", str(tmp_path / "d.toml"), "--json"])
    data, saved = json.loads(done.stdout), frames.load(tmp_path / "d.toml")
    assert data["weight"] == approx(sum(saved.length(n) * m.mp.mean for n, m in saved.members.items()))
    assert f"{data['groups']['c']['factor']}*" in (tmp_path / "d.toml").read_text()
    table = run(app, ["design", str(model), "--target-beta", "2.5,3.5", "--plot", str(tmp_path / "p.png")])
    assert "Weight against beta" in table.stdout and (tmp_path / "p.png").read_bytes().startswith(b"\x89PNG")
    bad = run(app, ["design", str(model), "--target-beta", "3", "--bounds", "c=1"])
    assert bad.exit_code == 2 and "LOW:HIGH" in bad.stderr


def test_named_models(tmp_path):
    assert named_model("steel", 355e3, unit="kPa").mean == approx(355e3 * np.exp(0.105) - 20e3)
    for model in ("wind", "snow"):
        annual, longer = (named_model(model, 2, cov=0.4, years=years) for years in (1, 50))
        assert annual.from_normal(stats.norm.ppf(0.98)) == approx(2)
        maxima = annual.from_normal(np.random.default_rng(0).standard_normal((20_000, 50))).max(axis=1)
        assert (longer.mean, longer.std) == approx((maxima.mean(), maxima.std()), rel=0.02)
    for keys, words in [({}, "needs cov and years"), ({"uncertainty": True}, "non-linear")]:
        with pytest.raises(ModelError, match=words):
            named_model("wind", 1, **keys)
    with pytest.raises(ModelError, match="380 MPa"):
        named_model("steel", 355, unit="kPa")


def design_command(frame, folder, *words):
    frame.save(folder / "m.toml")
    done = CliRunner().invoke(app, ["design", *map(str, [folder / "m.toml", *words, "--json"])], catch_exceptions=False)
    assert done.exit_code == 0, done.stderr
    return json.loads(done.stdout)


def test_the_command_takes_limits_and_costs(tmp_path):
    limits = ["--fixed", "m1", "--bounds", "m0=2:", "--cost", "m*=3", "--rounds", 5, "--cov", 0.05, "--seed", 1]
    files = ["--save", tmp_path / "d.toml", "--csv", tmp_path / "d.csv"]
    out = design_command(cantilevers(2), tmp_path, "--target-beta", 0.8, *limits, *files)
    assert out["groups"]["m0"]["factor"] == approx(2) and out["groups"]["m0"]["weight"] == approx(3 * 4 * 200)
    assert [member.mp.mean for member in frames.load(tmp_path / "d.toml").members.values()] == approx([200, 100])
    assert (tmp_path / "d.csv").read_text().startswith("group,")


def test_the_command_prices_safety(tmp_path):
    out = design_command(cantilevers(), tmp_path, "--target-beta", "2,3", "--plot", tmp_path / "p.svg")
    factors = np.array([result["groups"]["m0"]["factor"] for result in out["results"]])
    assert (100 * factors - 80) / np.hypot(10 * factors, 16) == approx([2, 3], abs=0.04)
    assert b"<svg" in (tmp_path / "p.svg").read_bytes()


def test_the_command_takes_the_lightest_profile_that_will_do(tmp_path):
    """The index is 2.0 for an IPE 240, and 3.5 for an IPE 270."""
    frame = cantilevers(section=Section.named("IPE400", "m"), fy=rel.Normal(330e3, std=33e3))
    out = design_command(frame, tmp_path, "--target-beta", 3, "--catalogue", "m0=IPE", "--unit", "m")
    assert out["groups"]["m0"]["profile"] == "IPE270" and out["mass"] == approx(4 * 36.1, rel=0.01)


def test_the_command_avoids_a_kind_and_compares_the_rules(tmp_path):
    columns, beams = rel.LogNormal(100, cov=0.1), rel.LogNormal(100, cov=0.1)
    frame = frames.regular_frame([4], [8], column_mp=columns, beam_mp=beams, lateral=[rel.Gumbel(50, cov=0.2)])
    limits = ["--avoid", "unallowable", "--max-share", 0.2, "--kind-beta", 2.5, "--cov", 0.05]
    out = design_command(grouped(frame, lambda member: member[0]), tmp_path, "--target-beta", 2, *limits, "--compare")
    assert [row["rule"] for row in out["rules"]] == ["by group", "uniform COF", "TPMC"]
    assert all(row["beta"] >= 2 and row["kind_share"] <= 0.2 for row in out["rules"])


@pytest.mark.parametrize(
    ("model", "mean", "std"),
    [
        ("steel_weight", 101, np.hypot(4, 1)),
        ("concrete_weight", 100, 4),
        ("resistance", 100, 5),
        ("load_effect", 100, 10),
    ],
)
def test_named_models_of_weights_and_of_model_uncertainty(model, mean, std):
    variable = named_model(model, 100)
    assert (variable.mean, variable.std) == approx((mean, std))
