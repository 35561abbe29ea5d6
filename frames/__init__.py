"""Planar frames: nodes, members, supports, loads and model files."""

from .builders import regular_frame
from .errors import ModelError
from .files import load
from .frame import Frame
from .load_patterns import (
    add_floor_loads,
    ai_base_shear,
    fundamental_period,
    ibc2006_base_shear,
    lateral_forces,
    ubc94_base_shear,
)
from .nodes import Support
from .sections import Section
from .storeys import find_storeys, floor_cofs, node_cofs
from .study_frames import cof_frame, fishbone

__all__ = [
    "Frame",
    "ModelError",
    "Section",
    "Support",
    "add_floor_loads",
    "ai_base_shear",
    "cof_frame",
    "find_storeys",
    "fishbone",
    "floor_cofs",
    "fundamental_period",
    "ibc2006_base_shear",
    "lateral_forces",
    "load",
    "node_cofs",
    "regular_frame",
    "ubc94_base_shear",
]
