"""A hinge in bending, one in torsion, a bar that yields and one that goes slack each look different."""

import re
from collections import Counter

import matplotlib.pyplot as plt
import numpy as np
import pytest
from collapse_cases import example
from matplotlib.colors import to_hex
from odd_structures import sign_gantry
from weak_places import guyed_mast

import limitanalysis as la
from frames import Frame
from limitanalysis.output.plots.canvas import VERMILION
from limitanalysis.web.scenes import motion

CASES = {
    "portal": (lambda: example("portal"), {"bending": 4}),
    "gantry": (lambda: sign_gantry().frame, {"torsion": 2}),
    "mast": (lambda: guyed_mast(np.random.default_rng(1)).frame, {"axial": 1, "slack": 1}),
}
DRAWN = {("o", "#ffffff"): "bending", ("s", VERMILION.lower()): "axial", ("s", "#808080"): "slack"}


@pytest.mark.parametrize("name", CASES)
def test_in_a_picture(name):
    build, expected = CASES[name]
    ax = la.plots.mechanism(la.collapse(build()).mechanism)
    seen = Counter()
    for line in (line for line in ax.lines if line.get_linestyle() == "None" and len(line.get_xdata())):
        mark = "torsion" if line.get_marker() == "D" else DRAWN[line.get_marker(), to_hex(line.get_markeredgecolor())]
        seen[mark] += len(line.get_xdata())
    orange = sum(to_hex(colour) == VERMILION.lower() for colour in ax.collections[1].get_colors())
    assert seen == expected and orange == expected.get("axial", 0)
    assert (ax.get_legend() is None) == (name == "portal")
    plt.close("all")


@pytest.mark.parametrize("name", CASES)
def test_on_the_live_page(name):
    build, expected = CASES[name]
    scene = motion(la.collapse(build()).mechanism)
    assert Counter(hinge["mark"] for hinge in scene["hinges"]) == expected
    assert len(scene["stretched"]) == expected.get("axial", 0)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["gantry", "mast"])
def test_in_the_report(name, tmp_path):
    build, expected = CASES[name]
    la.report(build(), tmp_path / "report.html")
    first = re.search(r"<svg.*?</svg>", (tmp_path / "report.html").read_text("utf-8"), re.DOTALL)[0]
    assert Counter(re.findall(r'<rect class="(\w+)"', first)) == expected
    assert first.count('class="stretched"') == expected.get("axial", 0)


def test_the_plan_shows_a_beam_that_bends_sideways():
    frame = sign_gantry().frame
    frame.update_member("BM", mp_minor=1)
    frame.add_member_load("BM", qz=5)
    (plan,) = la.plots.mechanism(la.collapse(frame).mechanism).child_axes
    (bent,) = [line for line in plan.collections[1].get_segments() if len(line) == 3]
    assert bent[1, 1] < bent[0, 1] == pytest.approx(bent[2, 1])  # +z is down the page
    plt.close("all")


def test_the_heading_of_a_flat_frame_s_plan_stays_under_the_title():
    frame = Frame()
    frame.add_node("wall", 0, 0, z=0, support="fixed")
    frame.add_node("corner", 8, 0, z=0)
    frame.add_node("tip", 8, 0, z=-3)
    frame.add_member("edge", "wall", "corner", mp=100, mp_minor=100, tp=10)
    frame.add_member("arm", "corner", "tip", mp=100, mp_minor=100, tp=10)
    frame.add_load("tip", fy=-1)
    ax = la.collapse(frame).plot()
    ax.figure.canvas.draw()
    (plan,) = ax.child_axes
    assert plan.title.get_window_extent().y1 < ax.title.get_window_extent().y0
    plt.close("all")
