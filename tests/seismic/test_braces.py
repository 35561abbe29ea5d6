"""The seismic studies of frames with braces, one-way ones too."""

import numpy as np
import pytest
from pytest import approx

import frames
import limitanalysis as la
from limitanalysis import seismic
from reliability import LogNormal

LENGTH = np.hypot(8, 4)
COSINE = 8 / LENGTH
SINE = 4 / LENGTH


@pytest.mark.parametrize(("tension", "compression"), [(100, 100), (100, 0), (0, 100)])
def test_braces_that_yield_or_are_slack_carry_no_gravity(tension, compression):
    frame = frames.regular_frame([4], [8], column_mp=150, beam_mp=120, lateral=[50], ei=1e6, ea=1e10)
    frame.add_member("up", "n0_0", "n1_1", np=tension, np_compression=compression, ea=1e7)
    frame.add_member("down", "n0_1", "n1_0", np=tension, np_compression=compression, ea=1e7)
    for node in ("n1_0", "n1_1"):
        frame.add_load(node, fy=-2000, permanent=True)
    curve = seismic.tpmc(frame, samples=0).curves[0]
    assert curve.multiplier == approx((2 * (150 + 120) / 4 + (tension + compression) * COSINE) / 50)
    assert curve.slope == approx(4000 / 4 / 50)

    # A pushover also counts the P-delta of the braces' own forces, in themselves and in the columns.
    pushed = la.pushover(frame, p_delta=True)
    sway = pushed.displacements[-1]
    own = (tension - compression) * (SINE / 4 - SINE**2 / LENGTH) * sway / 50
    assert pushed.load_factors[-1] == approx(curve(sway) - own, rel=2e-3)


def braced(rising=True, **bar):
    """With a bar in each storey, which the sway stretches if it is rising and shortens if not."""
    frame = frames.cof_frame(3, 1, 1.3)
    for k in (1, 2, 3):
        frame.add_member_load(f"b{k}_0", qy=-5, permanent=True)
        if bar:
            frame.add_member(f"brace{k}", f"n{k - 1}_{int(not rising)}", f"n{k}_{int(rising)}", **bar)
    return frame


def studies(frame):
    design = seismic.tpmc(frame, overstrength=1.2, samples=0)
    return [seismic.CofStudy(frame, 2).target().target_cof, *design.ditlevsen, *design.column_moments]


def test_a_prop_works_as_a_rod_on_the_other_diagonal():
    strength = LogNormal(20, cov=0.1, name="N")
    expected = studies(braced(np=strength))
    assert studies(braced(np=strength, np_compression=0)) == approx(expected, rel=1e-5)
    assert studies(braced(rising=False, np=0, np_compression=strength)) == approx(expected, rel=1e-5)


def test_a_slack_bar_changes_nothing():
    expected = studies(braced())
    assert studies(braced(np=0, np_compression=20)) == approx(expected, rel=1e-5)
    assert studies(braced(rising=False, np=20, np_compression=0)) == approx(expected, rel=1e-5)
