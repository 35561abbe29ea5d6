"""From a frame to matrices, and from the collapse LP to a mechanism."""
