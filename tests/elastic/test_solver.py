"""The elastic solver against closed forms and against Pynite, in the plane and in space."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from Pynite import FEModel3D
from pytest import approx

from frames import Frame
from limitanalysis.assembly.assembly import Assembly
from limitanalysis.elastic.flexibility import Flexibility
from limitanalysis.elastic.solver import ElasticSolver

EA, EI, EI_MINOR, GJ = 2e6, 3e4, 1e4, 5e3


def solved(frame, stiffness, **options):
    """The stresses by member, the displacements by node, and the work of the loads."""
    assembly = Assembly(frame)
    flexibility = Flexibility(assembly, np.tile(stiffness, (len(frame.members), 1)))
    loads = assembly.mean_loads
    solver = ElasticSolver(assembly, flexibility.matrix, **options)
    stresses, motion = solver.solve(assembly.P @ loads, flexibility.load_deformations(loads))
    return assembly.dofs.by_member(stresses), assembly.geometry.displacements(motion), flexibility.work(stresses, loads)


def beam(first, last):
    frame = Frame()
    frame.add_node("A", 0, 0, first)
    frame.add_node("B", 6, 0, last)
    frame.add_member("beam", "A", "B", mp=100)
    frame.add_member_load("beam", qy=-10)
    return frame


@pytest.mark.parametrize("reused", [False, True])
def test_a_propped_cantilever(reused):
    stresses, displacements, work = solved(beam("fixed", "roller"), [EA, EI], reused=reused)
    assert stresses[0] == approx([0, -10 * 6**2 / 8, 0], abs=1e-9)
    assert displacements[1, 2] == approx(10 * 6**3 / (48 * EI))
    assert work == approx(10**2 * 6**5 / (320 * EI))


@pytest.mark.parametrize("options", [{}, {"held": np.array([0])}])
def test_a_motion_that_nothing_resists_does_no_harm(options):
    stresses, displacements, _ = solved(beam("roller", "roller"), [EA, EI], **options)
    assert stresses[0] == approx([0, 0, 0], abs=1e-9)
    assert displacements[:, 2] == approx(np.array([-1, 1]) * 10 * 6**3 / (24 * EI))


@pytest.mark.parametrize(("metre", "kilonewton"), [(1, 1), (1000, 1000)])
def test_a_cranked_cantilever_bends_and_twists(metre, kilonewton):
    frame = Frame()
    frame.add_node("A", 0, 0, "fixed", z=0)
    frame.add_node("B", 3 * metre, 0, z=0)
    frame.add_node("C", 3 * metre, 0, z=2 * metre)
    for name in ("AB", "BC"):
        frame.add_member(name, *name, mp=1, mp_minor=1, tp=1)
    frame.add_load("C", fx=4 * kilonewton, fy=-5 * kilonewton)
    stiffness = kilonewton * np.array([EA, EI * metre**2, EI_MINOR * metre**2, GJ * metre**2])
    ux, uy = solved(frame, stiffness)[1][2, :2] / metre
    assert uy == approx(-5 * ((3**3 + 2**3) / (3 * EI) + 2**2 * 3 / GJ))
    assert ux == approx(4 * (3 / EA + 2**3 / (3 * EI_MINOR) + 2**2 * 3 / EI_MINOR))


@settings(max_examples=10)
@given(seed=st.integers(0, 10_000))
def test_a_skew_table_agrees_with_pynite(seed):
    """Its members are round, so their roll does not matter."""
    rng = np.random.default_rng(seed)
    corners = np.array([[0, 0, 0], [5, 0, 0], [5, 0, 4], [0, 0, 4]])
    points = np.vstack([corners, corners + [0, 3, 0]]) + rng.uniform(-1, 1, (8, 3))
    frame, peer = Frame(), FEModel3D()
    peer.add_material("steel", 1, 1, 0.3, 0)
    peer.add_section("round", EA, EI, EI, GJ)
    for k, (x, y, z) in enumerate(points):
        frame.add_node(f"n{k}", x, y, "fixed" if k < 4 else None, z=z)
        peer.add_node(f"n{k}", x, y, z)
        peer.def_support(f"n{k}", *[k < 4] * 6)
    for k, (start, end) in enumerate([(0, 4), (1, 5), (2, 6), (3, 7), (4, 5), (5, 6), (6, 7), (7, 4)]):
        frame.add_member(f"m{k}", f"n{start}", f"n{end}", mp=1, mp_minor=1, tp=1)
        peer.add_member(f"m{k}", f"n{start}", f"n{end}", "steel", "round")
        first, last, point = rng.uniform(-10, 10, 3)
        frame.add_member_load(f"m{k}", qy=first, qy_end=last)
        peer.add_member_dist_load(f"m{k}", "FY", first, last)
        frame.add_member_load(f"m{k}", at=0.7, fz=point)
        peer.add_member_pt_load(f"m{k}", "FZ", point, 0.7)
    peer.analyze_linear()
    keys = ("DX", "DY", "DZ", "RX", "RY", "RZ")
    theirs = np.array([[getattr(node, key)["Combo 1"] for key in keys] for node in peer.nodes.values()])
    assert solved(frame, [EA, EI, EI, GJ])[1] == approx(theirs, abs=1e-8 * np.abs(theirs).max())
