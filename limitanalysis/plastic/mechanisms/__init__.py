"""A collapse mechanism: its hinges, its motion and its kind.

Read `mechanism`, which holds the virtual-work equation, and then `hinges`, which sums the flows at each section.
`movement` measures what sways and what sags, and from that `classification` tells the kind of a building's mechanism.
"""
