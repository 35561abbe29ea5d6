"""The parts of a frame that an engineer would point at, found from its geometry alone.

`runs` has the chains of members, such as a span or an arch, and `columns` the columns from floor to floor. `roofs`
finds the pitched roofs, and `grid` numbers the bays and the spans. A frame may have any of these parts, or none.
"""
