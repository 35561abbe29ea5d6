"""Model files: TOML, JSON, workbooks and folders of CSV files."""
