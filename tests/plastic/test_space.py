from dataclasses import replace

import matplotlib.pyplot as plt
import numpy as np
import pytest
from collapse_cases import example, portal
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from speed import sweep

import frames
import limitanalysis as la
from benchmarks.random_frames import irregular_frame, space_frame
from benchmarks.reference import DATA, SPACE
from frames import Frame, ModelError, Section
from frames.files.documents import from_document, to_document
from frames.sections.surfaces import ec3_planes, ec3_usage
from limitanalysis.criteria.collapse.plastic_collapse import PlasticCollapse
from limitanalysis.criteria.indicator import Indicator
from limitanalysis.plastic.lp.program import Aim
from reliability import Normal

SEEDS = st.integers(0, 10_000)


def build(points, supports, members, **keys):
    frame = Frame()
    for k, (x, y, z) in enumerate(points):
        frame.add_node(k, x, y, supports.get(k), z=z)
    for k, (start, end) in enumerate(members):
        frame.add_member(f"m{k}", start, end, **keys)
    return frame


@pytest.mark.parametrize("name", sweep(SPACE, quick=["box-linear.json", "ell.json"]))
def test_reference_frames(name):
    frame, expected = frames.load(DATA / "space" / name), SPACE[name]
    result = la.collapse(frame)
    assert (result.lower_bound, result.upper_bound) == approx([expected["load_factor"]] * 2, rel=3e-4)
    assert result.imbalance < 1e-9 and result.warnings[0].startswith("A lean of")
    assert ["both axes" in warning for warning in result.warnings[1:]] == [True] * name.startswith("box")
    if "pf" in expected:
        for estimate in (la.analyze(frame).system, la.simulate(frame, 20_000)):
            assert abs(estimate.pf - expected["pf"]) < 3.3 * np.hypot(
                estimate.cov * estimate.pf, expected["pf_standard_error"]
            )


@pytest.mark.parametrize(("load", "exact"), [({"fy": -1}, 20), ({"fx": 1}, 15)])
def test_a_level_bracket(load, exact):
    frame = build([(0, 0, 0), (3, 0, 0), (3, 0, 2)], {0: "fixed"}, [(0, 1), (1, 2)], mp=90, mp_minor=30, tp=40)
    frame.add_load(2, **load)
    assert la.collapse(frame).load_factor == approx(exact)


def test_four_columns_twist_under_a_diaphragm():
    points = [(x, y, z) for y in (0, 3) for x in (0, 6) for z in (0, 4)]
    frame = build(points, dict.fromkeys(range(4), "fixed"), [(k, k + 4) for k in range(4)], mp=54, mp_minor=54)
    frame.add_diaphragm("roof", range(4, 8))
    frame.add_load(4, my=Normal(1, std=0.1))
    assert la.collapse(frame).load_factor == approx(360)
    frame.add_load(4, my=300)
    frame.add_load(5, my=Normal(0, std=20))
    assert "twists anticlockwise" in la.analyze(frame).families[0].name


def test_a_grillage_and_a_tripod():
    points = [(0, 0, 0), (-4, 0, 0), (4, 0, 0), (0, 0, -4), (0, 0, 4)]
    grillage = build(
        points, dict.fromkeys(range(1, 5), "pinned"), [(k, 0) for k in range(1, 5)], mp=50, mp_minor=9, tp=5
    )
    grillage.add_load(0, fy=-1)
    assert la.collapse(grillage).load_factor == approx(8 * 50 / 8)  # each beam is free to spin, which no load drives
    feet = [(3 * np.cos(a), 0, 3 * np.sin(a)) for a in 2 * np.pi * np.arange(3) / 3]
    tripod = build([*feet, (0, 4, 0)], dict.fromkeys(range(3), "pinned"), [(k, 3) for k in range(3)], np=10)
    tripod.add_load(3, fy=-1)
    assert la.collapse(tripod).load_factor == approx(24)


@pytest.mark.parametrize("roll", [0, 30, 90])
def test_a_span_hinge_under_biaxial_bending(roll):
    keys = {"mp": 100, "mp_minor": 40, "np": 1e3, "interaction": "linear", "roll": roll}
    frame = build([(0, 0, 0), (6, 0, 0)], {0: "pinned", 1: ["y", "z"]}, [(0, 1)], **keys)
    frame.add_member_load("m0", qy=-1)
    frame.add_member_load("m0", qz=0, qz_end=2)
    x, angle = np.linspace(0, 6, 600_001), np.radians(roll)
    moments = np.array([-x * (6 - x) / 2, 2 * x * (36 - x**2) / 36])  # of the loads along y and along z
    major, minor = np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]]) @ moments
    usage, result = np.abs(major) / 100 + np.abs(minor) / 40, la.collapse(frame)
    assert result.load_factor == approx(1 / usage.max())
    assert result.mechanism.hinges[0].position == approx(x[usage.argmax()], abs=1e-3)


@pytest.mark.parametrize("web_fraction", [0.15, 0.25, 0.4, 0.6])
def test_the_eurocode_solid_lies_just_inside_the_rule(web_fraction):
    rays = np.abs(np.random.default_rng(0).standard_normal((50_000, 3)))
    boundary = rays / (rays @ ec3_planes(web_fraction).T).max(axis=1, keepdims=True)
    assert ec3_usage(boundary, web_fraction).max() <= 1 + 1e-9
    # A convex solid that holds the planar rule cannot pass the rule's tangent plane along its sloping side.
    a = min(web_fraction, 0.5)
    forced = boundary @ [1, 1 - a / 2, (1 - a / 2) / 2] > 1 - 1e-9
    assert ec3_usage(1.12 * boundary[~forced], web_fraction).min() > 1
    assert ec3_usage(1.12 * boundary[boundary[:, 0] <= 0.2], web_fraction).min() > 1
    assert ec3_usage(1.12 * boundary[forced], web_fraction).min() < 1 < ec3_usage(1.18 * boundary, web_fraction).min()


def test_sections_give_both_moments_and_the_torque():
    member = build([(0, 0, 0), (1, 0, 0)], {}, [(0, 1)], section=Section.rectangle(2, 6), fy=3).members["m0"]
    assert (member.mp.mean, member.mp_minor.mean, member.tp.mean) == approx((54, 18, 4 * 16 / 6 * np.sqrt(3)))
    assert Section.named("HEB200", "cm").plastic_modulus_minor == approx(305.8, rel=2e-3)


@pytest.mark.slow
@settings(max_examples=15)
@given(SEEDS, st.floats(0, 360))
def test_bounds_agree_and_the_description_does_not_matter(seed, angle):
    frame = space_frame(seed)
    result = la.collapse(frame)
    assert result.lower_bound == approx(result.upper_bound, rel=1e-6) and result.imbalance < 1e-8

    document = to_document(frame)
    shuffled = document | {key: dict(reversed(document[key].items())) for key in ("nodes", "members")}
    assert la.collapse(from_document(shuffled)).load_factor == approx(result.load_factor, rel=1e-6)

    # Reversing a member turns its local z around, so the same section has the opposite roll.
    reversed_ = frame.copy()
    for name in frame.members.keys() - {load.member for load in frame.loads}:
        m = frame.members[name]
        reversed_.members[name] = replace(m, start=m.end, end=m.start, given={**m.given, "roll": -m.given["roll"]})
    assert la.collapse(reversed_).load_factor == approx(result.load_factor, rel=1e-6)

    frame.loads = [load for load in frame.loads if load.axes != "projected"]
    turned, (cos, sin) = frame.copy(), (np.cos(np.radians(angle)), np.sin(np.radians(angle)))
    for node in frame.nodes.values():
        turned.move_node(node.name, cos * node.x + sin * node.z, node.y, cos * node.z - sin * node.x)
    for k, load in enumerate(frame.loads):
        c = dict(load.components)
        if "qz_end" in c:
            c["qx_end"] = c["qx"]
        for x, z in (("fx", "fz"), ("mx", "mz"), ("qx", "qz"), ("qx_end", "qz_end")) if load.axes == "global" else ():
            if x in c or z in c:
                c[x], c[z] = cos * c.get(x, 0) + sin * c.get(z, 0), cos * c.get(z, 0) - sin * c.get(x, 0)
        turned.loads[k] = replace(load, components=c)
    assert la.collapse(turned).load_factor == approx(la.collapse(frame).load_factor, rel=1e-6)


@pytest.mark.slow
@settings(max_examples=6)
@given(SEEDS, st.sampled_from([0, 90, 37]), st.sampled_from([None, "aisc", "ec3"]))
def test_a_planar_frame_set_in_space(seed, angle, rule):
    flat, solid = irregular_frame(seed, 1, 1, "plain", spread=True), Frame()
    flat.set_support("n0_0", "fixed")
    cos, sin = np.cos(np.radians(angle)), np.sin(np.radians(angle))
    for node in flat.nodes.values():
        solid.add_node(node.name, cos * node.x, node.y, node.support, z=-sin * node.x)
    for name, m in flat.members.items():
        if rule:
            flat.update_member(name, np=6 * m.mp, interaction=rule, web_fraction=0.3 if rule == "ec3" else None)
        solid.add_member(
            name,
            m.start,
            m.end,
            **flat.members[name].given,
            mp_minor=0.5 * m.mp,
            tp=m.mp,
            roll=angle * (name[0] == "c"),
        )
    for load in flat.loads:
        if load.node:
            solid.add_load(load.node, fx=cos * load.components["fx"], fz=-sin * load.components["fx"])
        else:
            solid.add_member_load(load.member, **load.components)
    assert la.collapse(solid).load_factor == approx(la.collapse(flat).load_factor, rel=1e-6)
    ours, theirs = (la.find_mechanisms(f, top=1).mechanisms[0].beta for f in (solid, flat))
    assert ours == approx(theirs, abs=1e-4)


def test_samples_are_decided_as_the_lp_decides_them():
    (case,) = PlasticCollapse.cases(frames.load(DATA / "space" / "box-linear.json"))
    space, program = case.randomness.space, case.new_program()
    x = space.physical(3 * np.random.default_rng(0).standard_normal((200, space.size)))
    by_lp = [program.solve(*case.randomness.at(point), aim=Aim.EXACT) < 1 for point in x]
    assert Indicator([case]).fails(x).tolist() == by_lp and 10 < sum(by_lp) < 190


@pytest.mark.slow
def test_the_shipped_building_twists_and_everything_shows(tmp_path):
    frame = example("ell")
    result, limit = la.analyze(frame), la.collapse(frame)
    assert "twist" in result.families[0].name and "along +z" in result.families[0].name
    *_, about_x, _, about_z = limit.reactions["n0_0_0"]
    at_foot = [limit.forces["c1_0_0"][key].start for key in ("moment", "moment_minor")]
    assert np.abs(at_foot) == approx(np.abs([about_x, about_z]), abs=1e-6)  # its major axis lies along x
    assert "θ" in result.mechanisms[0].equation()
    for ax in (result.plot(), limit.plot(), la.plots.frame(frame), la.plots.moments(limit), la.plots.hinge_map(result)):
        ax.figure.canvas.draw()
    plt.close("all")
    la.report(frames.load(DATA / "space" / "box-linear.json"), tmp_path / "r.html")
    assert "space frame" in (tmp_path / "r.html").read_text("utf-8")


def test_the_builder_carries_the_whole_floor():
    steel = {"mp": 200, "mp_minor": 100}
    frame = frames.building(
        [0, 6, 10], [0, 5, 9], [4], [[(0, 0), (1, 0), (0, 1)]], column=steel, beam=steel, gravity=2, lateral=[(7, 0)]
    )
    result = la.collapse(frame)
    assert np.sum(list(result.reactions.values()), axis=0)[:2] == approx([-7 * result.load_factor, 2 * (30 + 20 + 24)])


def test_bad_input_names_the_culprit():
    frame = build(
        [(0, 0, 0), (0, 3, 0), (4, 3, 0), (4, 3.5, 2)], {0: "fixed"}, [(0, 1), (1, 2), (2, 3)], mp=1, mp_minor=1
    )
    frame.add_load(1, fx=1)
    frame.add_diaphragm("first", [1, 2])
    for mistake, message in [
        (lambda: frame.add_node("flat", 0, 9), "'flat'.*2 coordinates"),
        (lambda: frame.add_member("weak", 0, 2, mp=1), "'weak'.*mp_minor"),
        (lambda: frame.add_diaphragm("slope", [0, 3]), "'slope'.*not level"),
        (lambda: frame.add_diaphragm("again", [2, 1]), "'again'.*'2' is in the diaphragm 'first'"),
        (lambda: portal().add_load(1, fz=1), "node 1.*fz belongs to a space frame"),
        (lambda: portal().update_member("m1", roll=5), "'m1'.*roll belongs"),
        (lambda: portal().set_support(1, ["z"]), "1.*'z' belongs"),
        (lambda: portal().add_diaphragm("d", [1, 2]), "'d'.*space frame"),
        (lambda: la.pushover(frame), "planar frames only"),
        (lambda: la.seismic.CofStudy(frame, 2), "planar frames only"),
        (lambda: la.seismic.tpmc(frame, overstrength=1.1), "planar frames only"),
    ]:
        with pytest.raises(ModelError, match=message):
            mistake()


@pytest.mark.parametrize(
    ("loads", "keys", "warns"),
    [
        ({"fx": 10, "fz": 4}, {}, True),
        ({"fx": 10, "fz": 3}, {}, True),
        ({"fx": 5, "fz": 4}, {}, True),
        ({"fx": 10, "fz": 0.5}, {}, False),
        ({"fz": 4}, {}, False),
        ({"fx": 10, "fz": 4}, {"np": 1e3, "interaction": "linear"}, False),
    ],
)
def test_yield_about_both_axes_without_a_rule_is_named(loads, keys, warns):
    frame = build([(0, 0, 0), (0, 2, 0)], {0: "fixed"}, [(0, 1)], mp=100, mp_minor=40, **keys)
    wind = Normal(1, std=0.5)
    frame.add_load(1, **{key: size * wind for key, size in loads.items()})
    for result in (la.collapse(frame), la.analyze(frame), la.simulate(frame, 100)):
        assert any("both axes" in warning and "'m0'" in warning for warning in result.warnings) == warns


def test_yield_about_both_axes_is_named_away_from_the_means_and_in_other_combinations():
    def arm():
        return build([(0, 0, 0), (3, 0, 0)], {0: "fixed"}, [(0, 1)], mp=220, mp_minor=45)

    gusty, combined = arm(), arm()
    gusty.add_load(1, fy=-Normal(45, cov=0.1), fz=Normal(0, std=4.5))
    assert not la.collapse(gusty).warnings and "both axes" in la.analyze(gusty).warnings[0]
    combined.add_load(1, fy=-50, group="G")
    combined.add_load(1, fz=9.5, group="W")
    combined.add_combination("gravity", {"G": 1})
    combined.add_combination("wind", {"G": 0.95, "W": 1})
    result = la.collapse(combined)
    assert result.combination == "gravity" and "'m0' under 'wind'" in result.warnings[0]


def test_a_small_space_frame_is_drawn():
    frame = frames.load(DATA / "space" / "box-linear.json")
    limit, result = la.collapse(frame), la.analyze(frame, top=1, cov=0.1)
    for ax in (result.plot(), limit.plot(), la.plots.frame(frame), la.plots.moments(limit), la.plots.hinge_map(result)):
        ax.figure.canvas.draw()
        assert any(panel.has_data() for panel in (ax, *ax.child_axes))
    plt.close("all")
