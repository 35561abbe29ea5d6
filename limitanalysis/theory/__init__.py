"""Plastic analysis for teaching and research: the theorems, design, and mechanisms by hand."""
