"""Words that the results of every method share."""


def warnings_suffix(warnings: tuple[str, ...]) -> str:
    """Write the warnings as the end of a result's repr."""
    return f", warnings={warnings}" if warnings else ""
