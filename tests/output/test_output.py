import csv
import html
import os
import re
import shutil
import subprocess
from itertools import combinations

import matplotlib.pyplot as plt
import pytest
from collapse_cases import EXAMPLES, example
from matplotlib.text import Text
from PIL import Image
from speed import sweep

import frames
import limitanalysis as la
from benchmarks.reference import DATA
from limitanalysis.output import summarise
from limitanalysis.output.terminal import show

NAMES = {"left": "<b>", "beam": "$x$", "right": "=1+1", "Mc": "[red]", "Mb": r"$\frac$", "Portal": "</script><i>$a^$"}
BROWSER = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    plt.close("all")


@pytest.fixture(scope="module")
def odd(tmp_path_factory):
    text = (EXAMPLES / "portal.toml").read_text()
    for plain, name in NAMES.items():
        text = text.replace(f'"{plain}"', f"'{name}'").replace(f"\n{plain} =", f"\n'{name}' =")
    path = tmp_path_factory.mktemp("odd") / "odd.toml"
    path.write_text(text)
    return frames.load(path)


def pictures(frame):
    limit, result = la.collapse(frame), la.analyze(frame)
    yield from ((la.plots.frame, frame), (la.plots.mechanism, limit.mechanism), (la.plots.moments, limit))
    for draw in (la.plots.gallery, la.plots.hinge_map, la.plots.importance, la.plots.correlations):
        yield draw, result
    if all(m.ei for m in frame.members.values()):
        yield la.plots.pushover, la.pushover(frame)


@pytest.mark.parametrize("name", sweep(["odd", "setback", "tower-320"], quick=["odd"]))
def test_pictures_draw_without_overlapping_labels(name, odd):
    frame = odd if name == "odd" else example(name) if name == "setback" else frames.load(DATA / f"{name}.json")
    for draw, subject in pictures(frame):
        ax = draw(subject)
        ax.figure.canvas.draw()
        texts = [t for panel in (ax, *ax.child_axes) for t in (*panel.texts, panel.title)]
        boxes = [Text.get_window_extent(t) for t in texts if t.get_visible() and t.get_text()]
        assert not any(a.overlaps(b) for a, b in combinations(boxes, 2)), draw.__name__
        own = plt.subplots()[1]
        assert draw(subject, own) is own
        plt.close("all")


def test_moments_lie_on_the_tension_side():
    outline = la.plots.moments(la.collapse(example("beam"))).collections[0].get_paths()[0].vertices
    assert 4 < outline[outline[:, 1].argmin(), 0] < 6  # sagging hangs below
    assert outline[outline[:, 1].argmax(), 0] == pytest.approx(12)


def test_animations(tmp_path):
    for subject in (la.collapse(example("portal")).mechanism, la.pushover(example("gable"))):
        la.plots.animate(subject).save(tmp_path / "moving.gif", writer="pillow", dpi=30)
        with Image.open(tmp_path / "moving.gif") as image:
            assert image.n_frames >= 5


def test_names_stay_text(odd, tmp_path, capsys):
    limit, result = la.collapse(odd), la.analyze(odd)
    for shown in (limit, result):
        show(summarise(shown))
    printed = capsys.readouterr().out
    assert all(name in printed for name in NAMES.values())
    polygon = la.collapse_polygon(odd, "wind", "roof", tolerance=1e-3)
    for shown in (
        odd,
        limit,
        result,
        result.mechanisms[0],
        polygon,
        la.pushover(odd),
        la.check_mechanism(odd, limit.mechanism.hinges),
    ):
        text = shown._repr_html_()
        assert "<b>" not in text and ("&lt;b&gt;" in text or shown is result.mechanisms[0])
    polygon.plot().figure.canvas.draw()
    assert r"\$x\$" in [t.get_text() for t in la.plots.frame(odd).texts]
    limit.to_csv(tmp_path / "hinges.csv")
    rows = list(csv.DictReader((tmp_path / "hinges.csv").read_text().splitlines()))
    assert [row["member"] for row in rows] == ["<b>", "$x$", "$x$", "'=1+1"] and rows[0]["rotation"] == "-1.0"
    assert limit.records()[3]["member"] == "=1+1"


def test_the_virtual_work_equation(odd):
    mechanism = la.collapse(example("portal")).mechanism
    text = mechanism.equation()
    for line in ("Mb × 1.414 θ", "λ H × 4 θ", "2 Mc + 2.828 Mb = λ (4 H) + 9.373 q", "λ = 2.4941"):
        assert line in text
    assert r"\lambda \text{H} \cdot 4 \theta" in mechanism.equation(latex=True)
    assert not re.search(r"(?<!\\)\$|\\frac", la.collapse(odd).mechanism.equation(latex=True))


@pytest.fixture(scope="module")
def page(odd, tmp_path_factory):
    path = tmp_path_factory.mktemp("report") / "report.html"
    la.report(odd, path, budget=5)
    return path


def test_the_report_is_self_contained(page, tmp_path):
    text = page.read_text("utf-8")
    assert {link[:5] for link in re.findall(r'(?:src|href)="([^"]*)"', text)} == {"data:"}
    assert text.count("</script>") == 1 and all(name in html.unescape(text) for name in NAMES.values())
    assert "ended by its budget" in text and "95% interval" in text and "Assumptions" in text
    la.report(example("gable"), tmp_path / "plain.html")
    assert "no probability to find" in (tmp_path / "plain.html").read_text("utf-8")


PROBE = """<script>
const shown = () => [...document.querySelectorAll(".mechanism")].map((p) => +(p.offsetHeight > 0)).join("");
const path = () => document.querySelector(".chosen .moved").getAttribute("d");
const before = shown();
document.querySelectorAll("nav button")[1].click();
const first = path();
new MutationObserver(() => {
  const images = [...document.images].filter((image) => image.naturalWidth).length;
  document.body.dataset.seen = [before, shown(), path() !== first, images, document.querySelectorAll("i").length];
}).observe(document.querySelector(".chosen .moved"), { attributes: true });
</script></body>"""


@pytest.mark.slow
@pytest.mark.skipif(BROWSER is None, reason="no Chromium found")
def test_the_report_in_a_browser(page, tmp_path):
    probed = tmp_path / "probed.html"
    probed.write_text(page.read_text("utf-8").replace("</body>", PROBE), "utf-8")
    flags = "headless disable-gpu disable-quic no-first-run"
    flags += " disable-background-networking disable-component-update disable-sync"
    flags += " dump-dom virtual-time-budget=2000" + (
        " no-sandbox" if hasattr(os, "geteuid") and os.geteuid() == 0 else ""
    )
    command = [
        BROWSER,
        *(f"--{flag}" for flag in flags.split()),
        f"--user-data-dir={tmp_path / 'profile'}",
        probed.as_uri(),
    ]
    dom = subprocess.run(command, capture_output=True, text=True, timeout=120, check=True).stdout
    before, after, moved, images, injected = re.search(r'data-seen="([^"]*)"', dom).group(1).split(",")
    assert (before.rstrip("0"), after.rstrip("0"), moved, images, injected) == ("1", "01", "true", "5", "0")


def test_axes_in_a_subfigure_save_the_whole_figure(tmp_path):
    left, right = (part.subplots() for part in plt.figure(figsize=(8, 3)).subfigures(1, 2))
    la.plots.save(la.plots.frame(example("portal"), left), tmp_path / "left.png")
    la.plots.save(right, tmp_path / "right.png")
    assert (tmp_path / "left.png").read_bytes() == (tmp_path / "right.png").read_bytes()


def test_the_colour_of_a_member_shows_its_utilisation():
    result = la.collapse(example("braced"))
    ax = la.plots.forces(result, force="utilisation")
    ax.figure.canvas.draw()
    expected = plt.get_cmap("viridis_r")([row["utilisation"] for row in result.forces.values()])
    assert abs(ax.collections[0].get_edgecolor() - expected).max() < 0.02  # one step of the map
