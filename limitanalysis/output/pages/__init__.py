"""Web pages that work offline and print: the worksheets, and the parts of the report."""
