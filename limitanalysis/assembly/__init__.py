"""A frame as matrices: the numbering, the geometry, equilibrium and the loads."""
