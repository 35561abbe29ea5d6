"""The rule that makes families: two mechanisms are one failure if their motions are described alike."""

from limitanalysis.assembly.framing import FrameType
from limitanalysis.plastic.mechanisms.mechanism import Mechanism

from . import buildings, spanning
from .words import Description, plainly

_BY_TYPE = {
    FrameType.BUILDING: buildings.building,
    FrameType.GIRDER: spanning.girder,
    FrameType.ARCH: spanning.arch,
    FrameType.TRUSS: spanning.truss,
    FrameType.BEAM: spanning.beam,
    FrameType.OTHER: plainly,
}


def describe(mechanism: Mechanism) -> Description:
    return _BY_TYPE[mechanism.statics.framing.type](mechanism.movement)
