"""Combinations, self-weight, buckling and member forces."""

import numpy as np
import pytest
from collapse_cases import beam, chain, example, fault, portal
from pytest import approx

import frames
import limitanalysis as la
from benchmarks.random_frames import loaded_frame
from frames import Frame, ModelError, Section
from limitanalysis.plastic.field import StressField
from reliability import LogNormal, Normal


@pytest.fixture
def shed():
    frame = fault("shed.toml")
    frame.add_combination("snow", {"G": 1.35, "S": 1.5})
    frame.add_combination("wind", {"G": 1.0, "WL": 1.5})
    return frame


def test_the_least_combination_governs(shed):
    result = la.collapse(shed)
    assert (result.combination, result.load_factor) == ("snow", approx(1.2763, abs=1e-4))
    assert [c.load_factor for c in result.combinations] == approx([1.2763, 4.1106], abs=1e-4)
    assert la.collapse(shed, combination="wind").load_factor == approx(la.collapse(shed.under("wind")).load_factor)
    assert la.pushover(shed).load_factor == approx(1.2763, abs=1e-3) == la.static_theorem(shed).load_factor
    assert la.pushover(shed, combination="wind").load_factor == approx(4.1106, abs=2e-3)
    assert la.collapse(la.minimum_weight(shed, {"all": list(shed.members)}).frame).load_factor == approx(1, abs=1e-3)
    assert "'WR' is in no combination" in result.warnings[0]
    assert "'WL' and 'WR' push opposite ways" in la.collapse(fault("shed.toml")).warnings[0]
    with pytest.raises(ModelError, match="unknown combination 'snw'"):
        la.collapse(shed, combination="snw")
    with pytest.raises(ModelError, match=r"frame.under"):
        la.seismic.storey_mechanisms(shed)
    shed.add_combination("typo", {"g": 1})
    with pytest.raises(ModelError, match="combination 'typo': unknown load group 'g'"):
        la.collapse(shed)


def test_combinations_are_a_series_system():
    mp, h, v = Normal(100, std=10), Normal(60, std=12), Normal(65, std=9)
    frame = portal(mp, mp, h, v)
    frame.add_combination("wind", {"H": 1})
    frame.add_combination("floor", {"V": 1})
    x = np.random.default_rng(0).normal([100, 60, 65], [10, 12, 9], (2_000_000, 3))
    exact = (x[:, 1:].max(axis=1) > x[:, 0]).mean()
    result = la.analyze(frame)
    assert result.system.pf == approx(exact, rel=0.06) and la.simulate(frame, 300_000).pf == approx(exact, rel=0.06)
    assert {(f.name, f.combination) for f in result.families} == {("sway", "wind"), ("beam", "floor")}
    assert la.analyze(frame, combination="wind").system.pf == approx((x[:, 1] > x[:, 0]).mean(), rel=0.07)
    assert not result.warnings
    frame.add_combination("code", {"V": 1.5})
    assert "twice" in la.simulate(frame, 1000).warnings[0] and not la.collapse(frame).warnings


def test_code_combinations():
    marks = {"dead": "G", "snow": "S", "wind": ["WL", "WR"]}
    written = list(frames.strength_combinations(fault("shed.toml"), "EN 1990", **marks).values())
    for factors in (
        {"G": 1.35, "S": 1.5},
        {"G": 1, "WL": 1.5},
        {"G": 1.35, "S": 1.5, "WR": 0.9},
        {"G": 1.35, "WL": 1.5, "S": 0.75},
    ):
        assert factors in written
    assert not any("WL" in factors and "WR" in factors for factors in written)
    written = list(frames.strength_combinations(fault("shed.toml"), "asce7", **marks).values())
    assert all(f in written for f in ({"G": 1.4}, {"G": 0.9, "WR": 1}, {"G": 1.2, "S": 1.6, "WL": 0.5}))
    with pytest.raises(ModelError, match="'S' is not marked"):
        frames.strength_combinations(fault("shed.toml"), "en1990", dead="G", wind=["WL", "WR"])


def test_self_weight():
    frame = beam(mp=None, section=Section.rectangle(0.1, 0.2), fy=LogNormal(2e5, cov=0.1))
    frame.add_self_weight(Normal(78, std=2), group="G")
    assert la.collapse(frame).load_factor == approx(16 * 200 / 100 / (78 * 0.02))
    assert la.collapse(frame.at({"unit_weight_self": 39})).load_factor == approx(2 * la.collapse(frame).load_factor)
    frame.update_member("m0", section=None, fy=None, mp=1)
    with pytest.raises(ModelError, match="'m0' needs a section"):
        la.collapse(frame)


@pytest.mark.parametrize(
    ("supports", "load", "exact"),
    [
        ({0: "pinned", 1: ["x"]}, "fy", np.pi**2),
        ({0: "fixed"}, "fy", np.pi**2 / 4),
        ({0: "fixed", 1: ["x", "rz"]}, "fy", 4 * np.pi**2),
        ({0: "fixed"}, "qy", 7.837),  # Greenhill's column, under its own weight
    ],
)
def test_critical_loads(supports, load, exact):
    frame = chain([(0, 0), (0, 1)], supports, mp=1, np=1e3, ei=1, ea=1e5)
    frame.add_load(1, fy=-1) if load == "fy" else frame.add_member_load("m0", qy=-1)
    assert la.collapse(frame).critical_factor == approx(exact, rel=1e-3)


@pytest.mark.parametrize("bays", [1, 60])
def test_sway_buckling_with_stiff_beams(bays):
    frame = frames.regular_frame([4], [6] * bays, column_mp=100, beam_mp=100, lateral=[1e-3], ei=1e9, ea=1e10)
    for line in range(bays + 1):
        frame.update_member(f"c1_{line}", ei=1e3)
        frame.add_load(f"n1_{line}", fy=-10)
        frame.add_load(f"n1_{line}", fy=-100, permanent=True)
    assert la.collapse(frame).critical_factor == approx((np.pi**2 * 1e3 / 16 - 100) / 10, rel=2e-3)


def test_a_strut_warns_in_every_result():
    frame = fault("strut.toml")
    result = la.collapse(frame)
    assert (result.critical_factor, result.merchant_rankine) == approx((0.805, 1 / (1 / 0.805 + 1 / 2.02)), abs=1e-3)
    frame.add_load("B", fy=Normal(0, std=200))
    for method in (la.collapse, la.pushover, la.analyze, la.find_mechanisms, lambda f: la.simulate(f, 100)):
        assert any("buckles" in warning and "0.805" in warning for warning in method(frame).warnings)
    assert not la.collapse(example("portal")).warnings


def test_member_forces():
    frame = beam("fixed", "roller")
    frame.add_member_load("m0", qy=-1)
    result = la.collapse(frame)
    own, q = result.forces["m0"], result.load_factor
    assert own["shear"] == approx((5 * q + 10, 10 - 5 * q, 5 * q + 10)) and own["moment"].start == approx(-100)
    assert own["utilisation"] == approx(1) and not result.undetermined and result.shear_force("m0", 5) == approx(10)
    truss = la.collapse(fault("truss.toml"))
    assert truss.forces["AE"]["axial"].extreme == approx(-1.35 * 80 / 0.6) and truss.forces["AB"][
        "axial"
    ].start == approx(144)
    assert "AB" not in truss.undetermined and "BF" in truss.undetermined


@pytest.mark.parametrize("seed", range(1, 7))
def test_reactions_balance_the_loads(seed):
    result = la.collapse(loaded_frame(seed))
    assert result.imbalance < 1e-10 and max(own["utilisation"] for own in result.forces.values()) == approx(1)
    assert StressField(result.statics, 1.1 * result.stresses, result.amplitudes).imbalance > 1e-3


def test_under_none_is_all_loads_together():
    frame = Frame()
    frame.add_node("A", 0, 0, support="fixed")
    frame.add_node("B", 2, 0)
    frame.add_member("arm", "A", "B", mp=100)
    for group, size in (("snow", 10), ("live", 15)):
        frame.add_load("B", fy=-size, group=group)
        frame.add_combination(group, {group: 1})
    assert la.collapse(frame.under(None)).load_factor == approx(100 / 2 / 25)
    assert la.collapse(frame).load_factor == approx(100 / 2 / 15)


def test_both_of_two_equal_ends_show_their_utilisation():
    frame = frames.Frame()
    for name, x in zip("ABC", (0, 2, 4)):
        frame.add_node(name, x, 0, None if x else "fixed")
    frame.add_member("inner", "A", "B", mp=150, mp_hogging=100)
    frame.add_member("outer", "B", "C", mp=150, mp_hogging=100)
    frame.add_load("C", fy=-10)
    assert [row["utilisation"] for row in la.collapse(frame).forces.values()] == approx([1, 0.5])
