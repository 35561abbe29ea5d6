"""What every result can do to show itself. The work is in `output`, which loads only when asked."""

from typing import Any

from frames.storage import FilePath


class Presentable:
    def plot(self, ax: Any = None) -> Any:
        """Draw the result's usual picture; `limitanalysis.plots` has the others."""
        from .output.plots.defaults import plot

        return plot(self, ax)

    def records(self) -> list[dict[str, Any]]:
        """The result's main table as plain rows, ready for ``pandas.DataFrame``."""
        from .output.summaries import summarise

        return summarise(self).tables[0].records()

    def to_csv(self, path: FilePath) -> None:
        """Write the rows of `records`."""
        from .output.tables import write_csv

        write_csv(self.records(), path)

    def _repr_html_(self) -> str:
        from .output.summaries import summarise

        return summarise(self).html()
