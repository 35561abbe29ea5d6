"""Tables, JSON, equations, pictures and the report. Nothing here computes a result."""
