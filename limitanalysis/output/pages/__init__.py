"""Web pages that work offline and print: the report and the worksheets."""
