"""The failure probability, by sampling the frame itself."""
