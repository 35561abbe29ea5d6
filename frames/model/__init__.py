"""The frame itself: nodes, members, loads, and the ways to edit them."""
