"""Rows of cells, as people type them and spreadsheets save them."""
