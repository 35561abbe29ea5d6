import pytest
from collapse_cases import example

import frames
from frames import ModelError


@pytest.mark.parametrize("character", ["\x07", "\x00", "\x1b", "\uffff", "\udc80"], ids=ascii)
def test_a_title_that_a_workbook_cannot_store(character, tmp_path):
    frame = example("portal")
    frame.title = f"a{character}b"
    with pytest.raises(ModelError, match=rf"sheet 'Model', row 3, column 'value'.*U\+{ord(character):04X}"):
        frame.save(tmp_path / "m.xlsx")
    assert not list(tmp_path.iterdir())


def test_a_name_that_a_workbook_cannot_store(tmp_path):
    frame = example("portal")
    frame.add_node("a\ufffe", 9, 9)
    with pytest.raises(ModelError, match=r"sheet 'Nodes', row 6, column 'name'.*U\+FFFE"):
        frame.save(tmp_path / "m.xlsx")


def test_long_text_is_not_cut_short(tmp_path):
    frame = example("portal")
    frame.title = "a" * 40_000
    with pytest.raises(ModelError, match="too long for a cell"):
        frame.save(tmp_path / "m.xlsx")


@pytest.mark.parametrize("title", ["two\nlines\tand a tab", "#N/A", "a_x0007_b"])
def test_text_that_a_workbook_can_store(title, tmp_path):
    frame = example("portal")
    frame.title = title
    frame.save(tmp_path / "m.xlsx")
    assert frames.load(tmp_path / "m.xlsx").title == title
