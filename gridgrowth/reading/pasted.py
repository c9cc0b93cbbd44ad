from gridgrowth.reading.grid import Grid, rectangle


def pasted_grid(text: str, file: str) -> Grid:
    return Grid(rectangle([line.split() for line in text.splitlines()], file), delimiter=" ")
