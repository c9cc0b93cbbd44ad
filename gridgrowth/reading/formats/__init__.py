"""Bytes to grids of addressed cells, a module for each family of file formats."""
