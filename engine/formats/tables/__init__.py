"""Networks as tables: CSV, TSV, xlsx and DataFrames."""
