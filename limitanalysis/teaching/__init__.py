"""Plastic analysis as it is taught: the theorems, minimum weight, and mechanisms by hand."""
