"""A frame as matrices: the numbering, the geometry, equilibrium and the loads. Nothing here knows of yield.

Read `dofs` for the numbering, `geometry` for the equilibrium matrix and `loading` for the loads, and then `assembly`,
which holds the three together. `combinations` puts factors on the loads, `diagrams` gives the forces along members as
`cubics`, and `framing` gathers the frame's `parts`, which its mechanisms are named after.
"""
