"""A frame as plain rows, for the code that words and formats one row at a time."""

from typing import Any

import pandas as pd


def records(frame: pd.DataFrame) -> list[dict[str, Any]]:
    """None stands for every kind of missing value."""
    names, rows = list(frame.columns), frame.to_numpy(dtype=object, na_value=None).tolist()
    return [dict(zip(names, row, strict=True)) for row in rows]
