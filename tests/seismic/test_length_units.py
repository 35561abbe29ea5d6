"""The codes' load patterns need the height in metres, whatever the model's unit."""

import json
import warnings

import numpy as np
import pytest
from pytest import approx
from speed import slow
from transforms import KIP_INCH, N_MM, in_units
from typer.testing import CliRunner

import frames
from frames import ModelError, Section, cof_frame, lateral_forces
from limitanalysis.cli.app import app

PER_METRE = {"mm": 1000, "cm": 100, "m": 1, "in": 1 / 0.0254, "ft": 1 / 0.3048}
LEVELS = 4.0 * np.arange(1, 7)
CODES = ["ai", "ubc94", "ibc2006"]


def cof(frame, folder, *options):
    frame.save(folder / "frame.json")
    return CliRunner().invoke(app, ["cof", str(folder / "frame.json"), "--json", *options], catch_exceptions=False)


def target(*arguments):
    result = json.loads(cof(*arguments).stdout)
    return result["target_cof"], " ".join(result["warnings"])


@pytest.mark.parametrize("unit", PER_METRE)
def test_the_period_of_a_frame_100_feet_high(unit):
    periods = [frames.fundamental_period(code, 30.48 * PER_METRE[unit], unit=unit) for code in CODES]
    assert periods == approx([0.03 * 30.48, 0.035 * 100**0.75, 0.028 * 100**0.8])


@pytest.mark.parametrize("code", CODES)
def test_a_stated_unit_or_period_gives_no_warning(code):
    with warnings.catch_warnings(action="error"):
        expected = lateral_forces(code, LEVELS)
        period = frames.fundamental_period(code, LEVELS[-1])
        for unit, scale in PER_METRE.items():
            assert lateral_forces(code, scale * LEVELS, unit=unit) == approx(expected)
            assert lateral_forces(code, scale * LEVELS, period=period) == approx(expected)


@pytest.mark.parametrize("unit", ["mm", "cm", "in"])
def test_the_storeys_tell_a_small_unit(unit):
    with pytest.warns(UserWarning, match=f" {unit} high"):
        forces = lateral_forces("ai", PER_METRE[unit] * LEVELS)
    assert forces == approx(lateral_forces("ai", LEVELS))


def test_what_may_be_feet_stays_metres_with_a_warning():
    with pytest.warns(UserWarning, match="12 m high"):
        forces = lateral_forces("ai", [12, 24, 36])
    assert forces == approx(lateral_forces("ai", [12, 24, 36], unit="m"))


def test_a_unit_that_cannot_be_told_is_asked_for_where_it_matters():
    with pytest.raises(ModelError, match="--length-unit"):
        lateral_forces("ai", [300, 600])  # centimetres or inches
    with pytest.raises(ModelError, match="cannot be in metres"):
        frames.fundamental_period("ai", 12000)
    assert lateral_forces("triangular", [300, 600]) == approx([1 / 3, 2 / 3])
    assert lateral_forces("ai", [300]) == approx([1])


def test_the_generated_frame_takes_a_unit():
    def forces(frame):
        return [load.components["fx"].mean for load in frame.loads]

    in_feet = cof_frame(6, 1, pattern="ibc2006", height=4 / 0.3048, unit="ft")
    assert forces(in_feet) == approx(forces(cof_frame(6, 1, pattern="ibc2006")))


@pytest.mark.parametrize(("scales", "unit"), [(N_MM, "mm"), slow(KIP_INCH, "in")])
def test_a_pattern_on_a_model_in_other_units(scales, unit, tmp_path):
    frame = cof_frame(4, 2)
    expected, warned = target(frame, tmp_path, "--pattern", "ai")
    assert expected == approx(1.31, abs=0.03) and not warned  # Sharfuddin's value
    other = in_units(frame, *scales)
    assert target(other, tmp_path, "--pattern", "ai", "--length-unit", unit) == (approx(expected, abs=1e-4), "")
    told, warned = target(other, tmp_path, "--pattern", "ai")
    assert told == approx(expected, abs=1e-4) and f" {unit} high" in warned


def test_named_profiles_state_the_unit(tmp_path):
    def steel_frame(unit):
        scale = PER_METRE[unit]
        frame = frames.regular_frame([3 * scale] * 3, [6 * scale], column_mp=1, beam_mp=1)
        for name in frame.members:
            frame.update_member(name, mp=None, section=Section.named("IPE300", unit), fy=235e3 / scale**2)
        return frame

    expected, _ = target(steel_frame("m"), tmp_path, "--pattern", "ai")
    found, warned = target(steel_frame("cm"), tmp_path, "--pattern", "ai")
    assert found == approx(expected, abs=1e-4) and "--length-unit" not in warned
    refused = cof(steel_frame("cm"), tmp_path, "--pattern", "ai", "--length-unit", "in")
    assert refused.exit_code == 2 and "profiles are in 'cm'" in refused.stderr


def test_a_unit_that_nothing_uses_is_refused(tmp_path):
    refused = cof(cof_frame(2, 1), tmp_path, "--length-unit", "mm")
    assert refused.exit_code == 2 and "--pattern" in refused.stderr
