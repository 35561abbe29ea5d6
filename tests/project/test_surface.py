"""A program written against a release keeps working: nothing in its surface may go or change its meaning."""

import json
from pathlib import Path

import pytest
import surface

RELEASES = [json.loads(path.read_text()) for path in (Path(__file__).parents[1] / "data").glob("surface-*.json")]


def check_arguments(old, new, owner):
    now = {name: (place, kind, default) for place, (name, kind, default) in enumerate(new)}
    for place, (name, kind, default) in enumerate(old):
        assert name in now, f"{owner} lost the argument {name}"
        by_name = kind == "KEYWORD_ONLY" or kind == now[name][1] == "VAR_KEYWORD"
        assert by_name or now[name][:2] == (place, kind), f"{owner} moved {name}"
        assert default in ("required", now[name][2]), f"{owner} changed the default of {name}"
    for name in now.keys() - {name for name, _, _ in old}:
        assert now[name][2] != "required" or now[name][1].startswith("VAR"), f"{owner} newly requires {name}"


def test_names_arguments_and_attributes():
    now = surface.exported() | surface.results()
    for name, old in [item for release in RELEASES for item in release["names"].items()]:
        if old["arguments"] or not old["attributes"]:  # users get results, and do not construct them
            check_arguments(old["arguments"], now[name]["arguments"], name)
        for attribute, arguments in old["attributes"].items():
            assert attribute in now[name]["attributes"], f"{name} lost {attribute}"
            check_arguments(arguments, now[name]["attributes"][attribute], f"{name}.{attribute}")


@pytest.mark.parametrize(("part", "read"), [("flags", surface.flags), ("json", surface.json_keys)])
def test_flags_and_json_keys(part, read):
    now = read()
    for command, old in [item for release in RELEASES for item in release[part].items()]:
        assert set(old) <= set(now[command]), command
