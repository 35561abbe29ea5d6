"""The rule that makes families: two mechanisms are one failure if their motions are described alike."""

from limitanalysis.assembly.layout import Sort
from limitanalysis.plastic.mechanisms.mechanism import Mechanism

from . import buildings, spanning
from .words import Description, plainly

_BY_SORT = {
    Sort.BUILDING: buildings.building,
    Sort.GIRDER: spanning.girder,
    Sort.ARCH: spanning.arch,
    Sort.TRUSS: spanning.truss,
    Sort.BEAM: spanning.beam,
    Sort.OTHER: plainly,
}


def describe(mechanism: Mechanism) -> Description:
    return _BY_SORT[mechanism.statics.anatomy.sort](mechanism.movement)
