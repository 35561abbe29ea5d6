"""Results as the page draws them: points in the frame's own axes, and the words that go with them."""

import math
from typing import Any

import numpy as np

from limitanalysis.assembly.geometry import Geometry
from limitanalysis.output.displays.common import is_truss, pick
from limitanalysis.output.drawing.outlines import diagram_of
from limitanalysis.output.drawing.shapes import hinge_label, section_place, shape_of
from limitanalysis.output.equations.in_numbers import work_in_numbers
from limitanalysis.output.equations.in_symbols import Symbols
from limitanalysis.output.tables import Table
from limitanalysis.plastic.field import StressField
from limitanalysis.plastic.mechanisms.mechanism import Mechanism
from limitanalysis.teaching.balance import MomentCheck
from limitanalysis.teaching.combining import name_of
from reliability.arrays import Array

from .replies import Data

WRITTEN_OUT = 40  # hinges, up to which a mechanism comes with its equation


def _rounded(points: Array, geometry: Geometry) -> Any:
    """Lists with four or five digits of the frame's size, which keeps an answer small."""
    return points.round(4 - math.floor(math.log10(geometry.size))).tolist()


def place(geometry: Geometry, member: str, position: float) -> Any:
    return _rounded(section_place(geometry, member, position), geometry)


def motion(mechanism: Mechanism) -> Data:
    """Each line and each hinge is a pair: where it rests, and how it moves."""
    shape = shape_of(mechanism)
    geometry = mechanism.statics.geometry
    pairs = _rounded(shape.hinges.swapaxes(0, 1), geometry)
    return {
        "lines": [_rounded(line, geometry) for line in shape.members],
        "stretched": shape.stretched,
        "hinges": [
            {"at": at, "by": by, "mark": mark, "chief": chief, "label": hinge_label(hinge)}
            for (at, by), hinge, mark, chief in zip(pairs, mechanism.hinges, shape.marks, shape.chief.tolist())
        ],
    }


def named_motion(mechanism: Mechanism) -> Data:
    return {"name": name_of(mechanism), "load_factor": mechanism.load_factor, "motion": motion(mechanism)}


def virtual_work(mechanism: Mechanism) -> Data | None:
    if len(mechanism.hinges) > WRITTEN_OUT:
        return None
    return {"symbols": Symbols(mechanism, {}).work()._asdict(), "numbers": work_in_numbers(mechanism)._asdict()}


def force_shown(field: StressField) -> str:
    return "axial" if is_truss(field.statics.frame) else "moment"


def diagram(field: StressField, force: str | None = None, full_scale: float | None = None) -> Data:
    force = force or force_shown(field)
    geometry = field.statics.geometry
    drawn = diagram_of(field, force, full_scale)
    points = _rounded(np.array([label.point for label in drawn.labels]), geometry)
    return {
        "force": force,
        "largest": f"{drawn.largest:.4g}",
        "outlines": [_rounded(outline, geometry) for outline in drawn.outlines],
        "pressed": drawn.compressed,
        "labels": [{"text": label.text, "at": at, "member": label.member} for label, at in zip(drawn.labels, points)],
    }


def moment_check(check: MomentCheck) -> Data:
    geometry = check.field.statics.geometry
    return {
        **pick(check, "verdict lower_bound utilisation in_equilibrium within_strength"),
        "diagram": diagram(check.field),
        "overloads": [
            {"at": place(geometry, o.member, o.position), "label": f"{o.ratio:.0%}" if o.ratio < math.inf else "slack"}
            for o in check.overloads
        ],
    }


def table(source: Table) -> Data:
    return {"caption": source.caption, "headings": source.headings, "numeric": source.numeric, "rows": source.cells}
