"""One reader in stages: bytes to a grid of addressed cells, then the grid to observations."""
