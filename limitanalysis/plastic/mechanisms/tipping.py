"""Whether what moves in a mechanism overturns, or twists about the vertical, as one body."""

from typing import NamedTuple

import numpy as np

from limitanalysis.assembly.geometry import UP
from reliability.arrays import Array, row_lengths

from .movement import NEGLIGIBLE, Movement

TURNS = 0.3  # of the furthest motion: a rotation that moves the body's own points less than this is a side effect
SLENDER = 0.05  # of its length in plan: a narrower body is a line, which swings and does not twist


class Tipping(NamedTuple):
    towards: Array | None  # the direction in plan in which the body overturns, if it does
    twist: float  # its rotation about y, anticlockwise from above; zero if it does not twist
    nodes: Array  # which of the nodes move with it, or lie on its axis


def tipping(movement: Movement) -> Tipping | None:
    """None unless the nodes that move do so as a rigid body, mainly sideways, and turn."""
    distances = row_lengths(movement.moves)
    moving = distances > NEGLIGIBLE * movement.reach
    if moving.sum() < 2 or abs(movement.vertical) > row_lengths(movement.plan_moves).max():
        return None
    points = _in_space(movement.geometry.points)
    moves = _in_space(movement.moves)
    all_arms = points - points[moving].mean(axis=0)
    relative = moves - moves[moving].mean(axis=0)
    arms = all_arms[moving]
    # The rigid rotation that fits best: the body's angular momentum over its inertia, with a unit mass at each node.
    inertia = (arms**2).sum() * np.eye(3) - arms.T @ arms
    momentum = np.cross(arms, relative[moving]).sum(axis=0)
    rotation = np.linalg.lstsq(inertia, momentum, rcond=SLENDER**2)[0]
    follows = row_lengths(relative - np.cross(rotation, all_arms)) <= NEGLIGIBLE * distances.max()
    if not follows[moving].all():
        return None
    least = TURNS * distances.max()
    heights = points[moving, UP]
    pivot = min(heights.min(), movement.hinge_points[:, UP].min())
    top_moves = np.cross(rotation, np.eye(3)[UP])[::2] * (heights.max() - pivot)
    ahead = moves[moving, ::2] @ top_moves
    pivots_below = -ahead.min() < NEGLIGIBLE * ahead.max()  # or else it hangs, and swings
    overturns = pivots_below and np.linalg.norm(top_moves) > least
    length, width = np.linalg.svd(arms[:, ::2], compute_uv=False)
    twists = width > SLENDER * length and abs(rotation[UP]) * row_lengths(arms[:, ::2]).max() > least
    if not overturns and not twists:
        return None
    towards = top_moves[: movement.plan_moves.shape[1]]
    return Tipping(towards if overturns else None, float(rotation[UP]) * twists, follows)


def _in_space(rows: Array) -> Array:
    return rows if rows.shape[1] == 3 else np.column_stack([rows, np.zeros(len(rows))])
