"""How large a table may be. It is checked while reading, so that a huge one is refused at once."""

from frames.errors import ModelError
from frames.files.schema import MAX_ITEMS, MAX_VARIABLES

MAX_UNPACKED = 100_000_000  # bytes in a workbook
MAX_CELLS = 10_000_000  # in the rectangle that a sheet's cells span
HEADER_WITHIN = 30  # rows that are not blank
FACTOR_ROWS = 250_000  # a combination may take a row for each of its load groups
PAIR_ROWS = 500_000  # a row for each pair of a thousand variables
MAX_ROWS = {"variables": MAX_VARIABLES, "combinations": FACTOR_ROWS, "correlations": PAIR_ROWS}


def require_few_rows(table: str, count: int) -> None:
    """The count may include titles, the header and its units. The model's own limits are checked exactly later."""
    limit = MAX_ROWS.get(table, MAX_ITEMS)
    if count > limit + HEADER_WITHIN + 1:
        raise ModelError(f"it has more rows than the limit of {limit:,}")
