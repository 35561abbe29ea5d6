"""The elastic frame, planar or in space: its forces, its displacements and its buckling."""
