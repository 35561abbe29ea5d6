"""Each result shows its main number, at the prompt and in Jupyter."""

import re

import matplotlib.pyplot as plt
import pytest
from collapse_cases import chain, portal

import frames
import limitanalysis as la
import reliability as rel


def textbook():
    """It collapses at 15 / 7, which is 2.143. Its sway mechanism needs 2.5."""
    return portal(100, 100, h=40, v=30, ei=2e4, ea=1e6)


def post():
    """R - 4 * 25, which has an index of 2."""
    frame = chain([(0, 0), (0, 4)], {0: "fixed"}, mp=rel.Normal(120, std=10, name="R"), ei=2e4, ea=1e6)
    frame.add_load(1, fx=25)
    return frame


def study():
    return la.seismic.CofStudy(frames.cof_frame(3, 2, pattern="ai"), 2)


RESULTS = {
    "mechanism": (lambda: la.collapse(textbook()).mechanism, "2.14286"),
    "pushover": (lambda: la.pushover(textbook()), "2.14286"),
    "moments": (lambda: la.check_moments(textbook(), {"0": -100, "2": 100, "3": -100, "4": 100}), "2.14286"),
    "combined": (lambda: la.combine(*la.independent_mechanisms(textbook())), "2.14286"),
    "independent": (lambda: la.independent_mechanisms(textbook())["sway"], "2.5"),
    "polygon": (lambda: la.collapse_polygon(textbook(), "H", "V"), "Polygon|polygon of H and V"),
    "least weight": (lambda: la.minimum_weight(textbook(), {"all": ["m0", "m1", "m2", "m3"]}), "46.66"),
    "exercise": (lambda: la.exercise(3, "beam"), "seed=3|Exercise 3"),
    "search": (lambda: la.find_mechanisms(post()), "2.000"),
    "analysis": (lambda: la.analyze(post()), "2.000"),
    "family": (lambda: la.analyze(post()).families[0], "2.000"),
    "proof": (lambda: la.prove(post()), "found has 2.00"),
    "target COF": (lambda: study().target(), "lower storeys 1-2"),
    "COF curve": (lambda: study().curve([1.75]), "1.75"),
}


@pytest.mark.parametrize("name", RESULTS)
def test_a_result_shows_itself(name):
    make, text = RESULTS[name]
    result = make()
    assert re.search(text, repr(result)) and re.search(text, result._repr_html_())


def test_the_results_of_reliability_show_their_index():
    margin = rel.Normal(120, std=10) - 100
    assert "beta=[2.]" in repr(rel.form([margin])) and "beta=2)" in repr(rel.point_estimates(margin))
    assert "pf=0.02275" in repr(rel.series_system([margin]))


@pytest.fixture
def ax():
    figure, ax = plt.subplots()
    yield ax
    plt.close(figure)


def texts(ax):
    return [text.get_text() for text in ax.texts]


def test_the_key_names_every_member(ax):
    assert texts(la.plots.key(textbook(), ax)) == ["m0", "m1", "m2", "m3"]


def test_the_picture_of_utilisation(ax):
    assert texts(la.plots.forces(la.collapse(textbook()), ax, force="utilisation")) == ["100%"] * 4


def test_the_picture_of_a_guess(ax):
    assert "2.5" in la.check_mechanism(textbook(), ["0", "1", "3", "4"]).plot(ax).get_title()
    with pytest.raises(frames.ModelError, match="no motion to draw"):
        la.check_mechanism(textbook(), ["0"]).plot(ax)
