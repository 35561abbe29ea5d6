"""A frame from a Pynite ``FEModel3D``. Its global axes are ours."""

import math
from typing import Any

from frames.errors import ModelError, announce, clean_name, listing, naming
from frames.model.axes import is_plumb, roll_toward
from frames.model.frame import Frame
from frames.model.nodes import DIRECTIONS, SPACE_DIRECTIONS

from .pynite_loads import add_loads, is_loaded_in_plane
from .pynite_members import MemberConverter, twists_freely
from .strengths import PerMember, checked, spring_error, strengths_of

ON_MEMBER = 1e-9  # of the longest member: a node this near a member lies on it, but for rounding
SLIGHT_SWING = 1.0  # degrees: a section that is turned by less is as good as unturned
ROLL_DECIMALS = 9  # of a degree: beyond them is rounding, and 90 should read as 90


def from_pynite(
    model: Any,
    mp: PerMember = None,
    *,
    np: PerMember = None,
    mp_minor: PerMember = None,
    tp: PerMember = None,
    fy: PerMember = None,
    interaction: str | None = None,
    planar: bool | None = None,
    title: str = "",
) -> Frame:
    """Convert a Pynite model. Load cases become load groups, and members are split at the nodes along them.

    Args:
        model: Its ``FEModel3D``.
        mp: One value, a dictionary by the name of a member or of its section, or a function of the member's name.
            A steel section and the yield stress give each strength that is not passed.
        np: The axial limit, given likewise.
        mp_minor: The plastic moment about the minor axis, given likewise.
        tp: The plastic torque, given likewise. A steel section gives only an estimate, on the safe side.
        fy: The yield stress, given likewise; by default the material's.
        interaction: The yield rule of the members that bend.
        planar: A model that lies and is loaded in the XY plane becomes a planar frame, unless this is false.
        title: The frame's title.

    Returns:
        The frame, with the model's load combinations. Its ``warnings`` say what was assumed or left out.
    """
    _require_members_only(model)
    planar = _choose_planar(model, planar)
    frame = Frame(title)
    for node in model.nodes.values():
        _add_node(frame, node, planar)

    given = {"mp": mp, "np": np, "fy": fy, "mp_minor": mp_minor, "tp": tp}
    given = checked(given, "member or section", [*model.members, *model.sections])
    for key in ("mp_minor", "tp"):
        if planar and given.pop(key) is not None:
            frame.warnings.append(f"The model is planar, so {key} was not used. Pass planar=False for a space frame.")
    converter = MemberConverter(interaction, planar)
    for member in model.members.values():
        with naming(f"member {member.name!r}"):
            keys = converter.keys(member, strengths_of(given, member.name, member.section.name))
        frame.add_member(member.name, member.i_node.name, member.j_node.name, **keys)
    add_loads(frame, model)
    frame.warnings += converter.warnings

    frame.connect(ON_MEMBER * max(map(frame.length, frame.members), default=0), merge=False)
    if not planar:
        _orient_and_release(frame, model)
    announce(frame.warnings, depth=1)
    return frame


def _require_members_only(model: Any) -> None:
    for name, spring in model.springs.items():
        raise spring_error(f"the spring element {name!r}", one_way=spring.tension_only or spring.comp_only)
    for attribute in ("quads", "plates", "meshes", "shear_walls", "mats"):
        if parts := getattr(model, attribute, None):
            what = attribute.replace("_", " ")
            raise ModelError(f"the model has {what} ({listing(parts, 3)}), which a frame cannot hold")


def _choose_planar(model: Any, wanted: bool | None) -> bool:
    lies_in_plane = len({node.Z for node in model.nodes.values()}) == 1
    is_turned = any(member.rotation for member in model.members.values())
    is_planar = lies_in_plane and is_loaded_in_plane(model) and not is_turned
    if wanted and not is_planar:
        raise ModelError(
            "the model does not lie in the XY plane with all its loads and with no member rotated, "
            "so it cannot be planar"
        )
    return is_planar and wanted is not False


def _add_node(frame: Frame, node: Any, planar: bool) -> None:
    held = []
    for direction in DIRECTIONS if planar else SPACE_DIRECTIONS:
        label = direction.upper() if direction[0] == "r" else "D" + direction.upper()
        stiffness, sense, *_ = getattr(node, f"spring_{label}")
        if stiffness:
            raise spring_error(f"the support at {node.name!r}", one_way=sense is not None)
        enforced = getattr(node, f"Enforced{label}")
        if enforced:
            frame.warnings.append(
                f"The node {node.name!r} is held in {direction}; "
                "its settlement does not change a collapse load, and was left out."
            )
        if getattr(node, f"support_{label}") or enforced is not None:
            held.append(direction)
    frame.add_node(node.name, node.X, node.Y, held or None, z=None if planar else node.Z)


def _orient_and_release(frame: Frame, model: Any) -> None:
    """Turn each section as Pynite has it, and free the torque in the piece at a released end.

    Near the vertical our default axes are not Pynite's, so its ``rotation`` is not our roll.
    """
    swung = []
    for member, pieces in zip(model.members.values(), _pieces(frame, model)):
        web = member.T()[1, :3]
        for piece in pieces:
            roll = round(roll_toward(frame.chord(piece), web), ROLL_DECIMALS)
            frame.update_member(piece, roll=roll or None)
        swing = math.remainder(roll - member.rotation, 180)  # half a turn leaves a section as it was
        if is_plumb(frame.chord(piece)) and abs(swing) > SLIGHT_SWING:
            swung.append(str(member.name))
        for piece, is_free in zip((pieces[0], pieces[-1]), twists_freely(member)):
            if is_free:
                frame.update_member(piece, tp=None)
    if swung:
        frame.warnings.append(
            f"Pynite turns the sections of {listing(swung)} towards their slight lean, and so they are turned here. "
            "If they are meant to be plumb, correct their nodes."
        )


def _pieces(frame: Frame, model: Any) -> list[list[str]]:
    """The pieces of each Pynite member. Splitting leaves them in its place among the members, from start to end."""
    remaining = iter(frame.members.values())
    by_member = []
    for member in model.members.values():
        last_node = clean_name(member.j_node.name, "node")
        pieces = []
        for piece in remaining:
            pieces.append(piece.name)
            if piece.end == last_node:
                break
        by_member.append(pieces)
    return by_member
