"""What to strengthen: how the failure probability falls as members grow stronger.

The `gains` come from the `slopes`, and those from the sampled `failures`. The other modules find ties, where a hinge
would only move to another member.
"""
