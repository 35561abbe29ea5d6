"""The warnings about a model, and about its yield rules, that every result carries."""

from frames import Frame
from frames.diagnostics.model import slips
from frames.errors import listing
from frames.model.members import Member
from limitanalysis.assembly.dofs import MAJOR, MINOR

from .field import StressField
from .mechanisms.hinges import Hinge
from .mechanisms.mechanism import Mechanism

NOTABLE = 1 / 3  # of the other plastic moment: with this much at a hinge, even a round section loses 5%


def model_warnings(frame: Frame) -> list[str]:
    return slips(frame) + _strong_ends(frame)


def _strong_ends(frame: Frame) -> list[str]:
    """An end stronger than its member must be so over a length, which the model does not know."""
    relying = [
        m.name
        for m in frame.members.values()
        if any(
            m.given[f"mp_{end}"].mean > min(s.mean for s in m.moment_limits())
            for end in ("start", "end")
            if f"mp_{end}" in m.given and f"haunch_{end}" not in m.given
        )
    ]
    warning = (
        f"An end is stronger than the span in {listing(relying)}: the result assumes that it reaches as far into "
        "the member as the larger moment does. Give its length as haunch_start or haunch_end."
    )
    return [warning] if relying else []


def lacks_biaxial_rule(frame: Frame) -> bool:
    return any(member.mp_minor is not None and not member.has_surface for member in frame.members.values())


def biaxial_warning(field: StressField, mechanism: Mechanism) -> list[str]:
    """Without a rule a hinge has its full strength about one axis, whatever it carries about the other."""
    frame = mechanism.statics.frame
    if not lacks_biaxial_rule(frame):
        return []
    shares: dict[str, float] = {}
    for hinge in mechanism.hinges:
        member = frame.members[hinge.member]
        if member.mp_minor is not None and not member.has_surface and any(hinge.flow[MAJOR : MINOR + 1]):
            shares[hinge.member] = max(shares.get(hinge.member, 0.0), _lesser_usage(field, member, hinge))
    names = [name for name, share in shares.items() if share > NOTABLE]
    if not names:
        return []
    under = f" under {mechanism.combination!r}" if mechanism.combination else ""
    return [
        f"The frame can yield about both axes at once in {listing(names)}{under}: a hinge at its full moment about "
        f"one axis also carries up to {max(shares.values()):.0%} of the other. With no interaction each is limited on "
        "its own, which overstates the strength. Give these members an interaction."
    ]


def _lesser_usage(field: StressField, member: Member, hinge: Hinge) -> float:
    """Of the two moments at a hinge, over their strengths."""
    assert member.mp_minor is not None
    where = "span" if hinge.node is None else "start" if hinge.node == member.start else "end"
    sagging, hogging = member.moment_limits(where)
    major = field.moment(member.name, hinge.position)
    minor = field.moment_minor(member.name, hinge.position)
    of_major = 1.0 if hinge.rotation else abs(major) / (sagging if major > 0 else hogging).mean
    return float(min(of_major, abs(minor) / member.mp_minor.mean))
