"""A frame from a Pynite ``FEModel3D``. Its axes are ours."""

from typing import Any

from ..errors import ModelError, listing, naming
from ..frame import Frame
from ..nodes import DIRECTIONS, SPACE_DIRECTIONS
from ..sections import Section
from .strengths import PerMember, spring_error, strengths_of

OUT_OF_PLANE = ("FZ", "MX", "MY")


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
            Without it, a steel section's plastic moduli and the yield stress give the strengths.
        np: The axial limit, given likewise.
        mp_minor: The plastic moment about the minor axis, given likewise.
        tp: The plastic torque, given likewise.
        fy: The yield stress, given likewise; by default the material's.
        interaction: The yield rule of the members.
        planar: A model that lies and is loaded in the XY plane becomes a planar frame, unless this is false.
        title: The frame's title.

    Returns:
        The frame, with the model's load combinations.
    """
    for name in model.springs:
        raise spring_error(f"the spring element {name!r}")
    for sort in ("quads", "plates", "meshes", "shear_walls", "mats"):
        if parts := getattr(model, sort, None):
            raise ModelError(f"the model has {sort.replace('_', ' ')} ({listing(parts, 3)}), which a frame cannot hold")
    flat = _is_planar(model)
    if planar and not flat:
        raise ModelError("the model does not lie in the XY plane with all its loads, so it cannot be planar")
    frame, planar = Frame(title), flat and planar is not False
    for node in model.nodes.values():
        _add_node(frame, node, planar)
    given = {"mp": mp, "np": np, "fy": fy} | ({} if planar else {"mp_minor": mp_minor, "tp": tp})
    for member in model.members.values():
        with naming(f"member {member.name!r}"):
            keys = _keys(member, strengths_of(given, member.name, member.section.name), planar)
        frame.add_member(
            member.name,
            member.i_node.name,
            member.j_node.name,
            interaction=interaction if "np" in keys or "fy" in keys else None,
            **keys,
        )
        _add_loads(frame, member, planar)
    for name, combination in model.load_combos.items():
        if factors := {case: f for case, f in combination.factors.items() if case in frame.load_groups}:
            frame.add_combination(name, factors)
    if len(frame.load_groups) > 1 and not frame.combinations:
        frame.notes.append(
            f"The Pynite model has no load combination, so its cases {listing(frame.load_groups)} all act together."
        )
    frame.connect(1e-9 * max(map(frame.length, frame.members), default=0), merge=False)
    return frame


def _is_planar(model: Any) -> bool:
    members = model.members.values()
    loads = [(w[0], w[1]) for node in model.nodes.values() for w in node.NodeLoads]
    loads += [(w[0], w[1]) for m in members for w in m.PtLoads] + [
        (w[0], w[1] or w[2]) for m in members for w in m.DistLoads
    ]
    in_plane = not any(direction.upper() in OUT_OF_PLANE and size for direction, size in loads)
    return in_plane and len({node.Z for node in model.nodes.values()}) == 1 and not any(m.rotation for m in members)


def _add_node(frame: Frame, node: Any, planar: bool) -> None:
    held = []
    for direction in DIRECTIONS if planar else SPACE_DIRECTIONS:
        label = direction.upper() if direction[0] == "r" else "D" + direction.upper()
        if getattr(node, f"spring_{label}")[0] is not None:
            raise spring_error(f"the support at {node.name!r}")
        enforced = getattr(node, f"Enforced{label}")
        if enforced:
            frame.notes.append(
                f"The node {node.name!r} is held in {direction}; "
                "its settlement does not change a collapse load, and was left out."
            )
        held += [direction] * bool(getattr(node, f"support_{label}") or enforced is not None)
    frame.add_node(node.name, node.X, node.Y, held or None, z=None if planar else node.Z)
    for direction, size, case in (load for load in node.NodeLoads if load[1]):
        frame.add_load(node.name, group=case, **{direction.lower(): size})


def _keys(member: Any, strengths: dict[str, Any], planar: bool) -> dict[str, Any]:
    section, material = member.section, member.material
    released = [member.Releases[:6], member.Releases[6:]]  # Dx, Dy, Dz, Rx, Ry and Rz, at each end
    if any(any(end[:2]) or (not planar and (end[2] or end[4] != end[5])) for end in released):
        raise ModelError("a release here frees the bending moments at an end, both of them in space, and no force")
    keys: dict[str, Any] = {"releases": [name for name, end in zip(("start", "end"), released) if end[5]] or None}
    keys |= {
        "ei": material.E * section.Iz,
        "ea": material.E * section.A,
        "roll": None if planar else member.rotation or None,
    }
    fy = strengths.pop("fy", material.fy)
    if "mp" not in strengths and fy is not None and hasattr(section, "Zz"):
        if "np" in strengths or "mp_minor" in strengths:
            strengths = {"mp": section.Zz * fy} | ({} if planar else {"mp_minor": section.Zy * fy}) | strengths
        else:
            keys |= {"section": Section(section.Zz, section.A, plastic_modulus_minor=section.Zy), "fy": fy}
    keys |= strengths
    if any(end[3] for end in released) or not {"mp", "fy"} & keys.keys():
        keys.pop("tp", None)
    if member.comp_only:
        raise ModelError("a member that takes compression only cannot be carried over")
    if member.tension_only:
        tension = strengths.get("np") or (fy and section.A * fy)
        if tension is None:
            raise ModelError("it takes tension only, so it needs np")
        return {"np": tension, "np_compression": 0, "ea": keys["ea"]}
    if not {"mp", "np", "fy"} & keys.keys():
        raise ModelError("it needs a strength: pass mp, or give it a steel section and a yield stress")
    return keys


def _add_loads(frame: Frame, member: Any, planar: bool) -> None:
    # Pynite's local y points up on a member that runs to the left, where a planar frame's points down.
    mirrored = planar and member.i_node.X - 1e-9 * member.L() > member.j_node.X

    def place(direction: str) -> tuple[str, float, dict[str, Any]]:
        local = direction[1].islower()
        return (
            direction[1].lower(),
            -1 if local and mirrored and direction[1] != "x" else 1,
            {"axes": "local" if local else "global"},
        )

    for direction, size, at, case, *_ in (load for load in member.PtLoads if load[1]):
        axis, sign, axes = place(direction)
        frame.add_member_load(member.name, at=at, group=case, **axes, **{direction[0].lower() + axis: sign * size})
    for direction, first, last, start, end, case, *_ in (load for load in member.DistLoads if load[1] or load[2]):
        axis, sign, axes = place(direction)
        sizes = {f"q{axis}": sign * first} | ({f"q{axis}_end": sign * last} if last != first else {})
        frame.add_member_load(member.name, start=start, end=end, group=case, **axes, **sizes)
