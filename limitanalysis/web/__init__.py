"""The live page: a server on this machine alone. The page draws and edits; every number comes from here."""
