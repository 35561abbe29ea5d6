"""A collapse mechanism: its hinges, its motion and its kind.

Read `mechanism`, which holds the virtual-work equation, and then `hinges`, which sums the flows at each section.
Three files read the facts off a mechanism: `movement` what moves, `yielding` what yields, and `driving` which loads do
the work. From those, `local`, `sway` and `tipping` each test for one sort of motion, and `classification` gives the
mechanism's kind.
"""
