import json
import os
from pathlib import Path

import jsonschema
import pytest
from collapse_cases import EXAMPLES, FILES, example
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

import frames
import limitanalysis as la
from benchmarks.random_frames import loaded_frame
from frames import ModelError, Section
from frames.files.documents import to_document
from frames.files.schema import json_schema
from reliability import Distribution, LogNormal, Normal

PORTAL = (EXAMPLES / "portal.toml").read_text().replace('"Portal"', '"Portique à béquilles"')
CLEAN = to_document(example("portal")) | {"title": "Portique à béquilles"}


@pytest.fixture
def read(tmp_path):
    def load(content, name="model.toml", **options):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return frames.load(tmp_path / name, **options)

    return load


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(read, encoding, newline):
    for name, text in (("m.toml", PORTAL), ("m.JSON", json.dumps(CLEAN, ensure_ascii=False, indent=1))):
        assert to_document(read(text.replace("\n", newline).encode(encoding), name)) == CLEAN


def test_a_code_page_is_not_guessed(read):
    with pytest.raises(ModelError, match=r"line 2 is not UTF-8.*--encoding"):
        read(PORTAL.encode("cp1252"))
    assert to_document(read(PORTAL.encode("cp1252"), encoding="cp1252")) == CLEAN
    assert read(PORTAL.replace("Portique à béquilles", "P").replace("# A", "# à").encode("cp1252")).title == "P"


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("[nodes]", "[Nodes]"),
        ("mean = 150", '" MEAN " = " 150 "'),
        ('"lognormal"', '" Log-Normal"'),
        ('"fixed"', '"Fixed "'),
        ("A = [0, 0]", '" A" = ["0", "0.0"]'),
        ("permanent = true", 'Permanent = "TRUE"'),
        ('"-q"', '" - 2*q/2 "'),
        ('"-q"', '"−q"'),
        ("title =", "version = 1\ntitle ="),
    ],
)
def test_forgiving_spelling(read, old, new):
    assert old in PORTAL
    assert to_document(read(PORTAL.replace(old, new))) == CLEAN


def test_numbers_and_any_script_as_names(read):
    text = PORTAL.replace('"A"', "1").replace("\nA =", "\n1 =").replace('"B"', '"节点"').replace("\nB =", '\n"节点" =')
    assert la.collapse(read(text)).load_factor == approx(2.4941125)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("mp =", "mpp =", r"members\.left: unknown key 'mpp' \(did you mean 'mp'"),
        ("[supports]", "[suports]", "did you mean 'supports'"),
        ('"-q"', '"-Q"', r"loads\[2\]: qy: unknown variable 'Q' \(did you mean 'q'"),
        ('"-q"', '"q*H"', "not linear"),
        ('"-q"', "\"__import__('os')\"", "unknown variable"),
        ('"-q"', '"1,500"', "ambiguous"),
        ('"-q"', "nan", r"loads\[2\]\.qy.*NaN"),
        ('"-q"', "true", r"loads\[2\]\.qy: expected a number"),
        ("mean = 150", "mean = -150", "'Mc'.*positive"),
        ("mean = 150", "mean = 150, Mean = 2", "'mean' is repeated"),
        ('"lognormal"', '"lognormale"', r"variables\.Mc\.dist"),
        ("B = [0, 4]", "B = [0, 4, 0]", r"nodes\.B"),
        ("B = [0, 4]", "B = [0, 4]\nB = [1, 1]", "line 14.*repeated"),
        ("B = [0, 4]", 'B = [0, 4]\n"B " = [1, 1]', "'B' is repeated"),
        ('node = "B"', 'node = "B"\nqy = 1', "qy belongs to a load on a member"),
        ('["Mc", "Mb", 0.3]', '["Mc", "Mb", 3]', r"correlations\[1\]"),
        ("title =", "version = 2\ntitle =", "format version 2"),
        ("title =", "x = " + "[" * 5000 + "\ntitle =", "nested deeper"),
        ("title =", "x" + ".x" * 50_000 + " = 1\ntitle =", "nested deeper"),
    ],
    ids=lambda value: value[:20],
)
def test_bad_files_name_the_place(read, old, new, message):
    with pytest.raises(ModelError, match=message):
        read(PORTAL.replace(old, new, 1))


def test_bad_json_and_limits(read):
    with pytest.raises(ModelError, match=r"'A' is repeated \(line 2\)"):
        read('{"nodes": {"A": [0, 0],\n"A": [1, 1]}}', "m.json")
    with pytest.raises(ModelError, match="line 1, column"):
        read('{"nodes": }', "m.json")
    with pytest.raises(ModelError, match="limit of 50000"):
        read(json.dumps({"nodes": {str(k): [k, 0] for k in range(50_001)}}), "m.json")
    with pytest.raises(ModelError, match="limit of 20 MB"):
        read(b" " * 20_000_001)


def full_frame():
    frame = loaded_frame(7, stiff=True)
    odd, unnamed = Normal(1, std=0.1, name="=1+1"), LogNormal.from_characteristic(275e3, 0.05, cov=0.07)
    other = Distribution(stats.beta(2, b=3, scale=4), name="载荷")
    frame.add_node("<b>", 50, 50, support=["x", "rz"])
    frame.add_member('a "b"', "n1_0", "<b>", section=Section.named("IPE330", "m"), fy=unnamed, e=2e8, releases=["end"])
    frame.add_load("n1_0", fx=2 * odd - other / 3 + 0.1, group="wind")
    frame.correlate([odd, other, unnamed], 0.2)
    frame.floors, frame.title = [4.0], "two\nlines"
    return frame


@pytest.mark.parametrize("suffix", [".toml", ".json"])
def test_saving_and_loading_loses_nothing(tmp_path, suffix):
    frame, path = full_frame(), tmp_path / f"frame{suffix}"
    frame.save(path)
    again = frames.load(path)
    assert to_document(again) == to_document(frame)
    assert la.collapse(again).load_factor == la.collapse(frame).load_factor
    assert [(v.mean, v.std) for v in again.variables.values()] == [(v.mean, v.std) for v in frame.variables.values()]


@pytest.mark.parametrize("suffix", [".toml", ".json"])
def test_files_of_format_1_stay_readable(suffix):
    frame = frames.load(FILES / f"format-1{suffix}")
    assert to_document(frame) == json.loads((FILES / "format-1.json").read_text("utf-8"))


@pytest.mark.slow
@given(
    st.text(st.characters(exclude_categories=["Cc", "Cs", "Z", "M", "Cn"]), min_size=1, max_size=6),
    st.floats(-1e9, 1e9),
)
def test_any_name_and_coefficient_survive(tmp_path_factory, name, coefficient):
    frame, path = example("gable"), tmp_path_factory.mktemp("names") / "frame.toml"
    frame.add_load("n2", fx=coefficient * Normal(1, std=1, name="v" + name) + 1)
    frame.save(path)
    assert to_document(frames.load(path)) == to_document(frame)


def test_an_interrupted_save_keeps_the_old_file(tmp_path, monkeypatch):
    path = tmp_path / "frame.toml"
    path.write_text("old")

    def interrupt(_):
        raise KeyboardInterrupt

    monkeypatch.setattr(os, "fsync", interrupt)
    with pytest.raises(KeyboardInterrupt):
        example("portal").save(path)
    assert list(tmp_path.iterdir()) == [path] and path.read_text() == "old"


def test_the_published_schema():
    published = json.loads((Path(__file__).parents[2] / "docs" / "model.schema.json").read_text())
    assert published["$defs"].keys() == json_schema()["$defs"].keys()
    for name, table in json_schema()["$defs"].items():
        assert published["$defs"][name]["properties"].keys() == table["properties"].keys()
    for frame in (full_frame(), *(frames.load(path) for path in EXAMPLES.glob("*.toml"))):
        jsonschema.validate(to_document(frame), published)
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(CLEAN | {"colour": 1}, published)
