"""Cross-sections, and the yield surfaces of axial force and bending."""
