"""Everything that is declared once: indicators, units, the names of series, and columns."""
