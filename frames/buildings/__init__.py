"""Buildings: ready-made frames, their storeys, and the loads of the codes."""
