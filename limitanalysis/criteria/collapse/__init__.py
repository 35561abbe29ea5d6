"""Plastic collapse as a failure criterion. Start with `plastic_collapse`; the other modules are its shortcuts."""
