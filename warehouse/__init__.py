"""The archive and the DuckDB file. Nothing else opens either."""
