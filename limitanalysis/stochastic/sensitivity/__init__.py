"""What to strengthen: how the failure probability falls as members grow stronger."""
