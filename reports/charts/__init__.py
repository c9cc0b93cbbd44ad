"""The charts of a series, as PNG images that need no font on the reader's machine."""
