"""Adds up the parts that a layout lists, such as outage minutes given by cause."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from gridgrowth.reading.context import Job
from gridgrowth.reading.headers import Column
from gridgrowth.reading.layout import Layout
from gridgrowth.reading.phrases import Facts
from gridgrowth.reading.rows import RowFacts
from gridgrowth.reading.sheet import Mask
from gridgrowth.validity import OBSERVATION_KEY


def uses(column: Column, rows: RowFacts, layout: Layout) -> Iterator[tuple[Column, RowFacts, Mask]]:
    """A column as it is, then again for each further use of a part, with the rows that it takes."""
    every = np.ones(len(rows.combination), dtype=bool)
    yield column, rows, every
    for turn in range(1, max(map(len, layout.uses.values()), default=0)):
        again = [_used_again(facts, turn, layout) for facts in rows.combinations]
        if facts := _used_again(column.facts, turn, layout):
            yield replace(column, facts=facts), rows, every
        elif any(again):
            taken = np.array(list(map(bool, again)))[rows.combination]
            yield column, replace(rows, combinations=again), taken


def _used_again(facts: Facts, turn: int, layout: Layout) -> Facts:
    meanings = layout.uses.get(facts.get("part", ""), [])
    if turn >= len(meanings):
        return {}
    return {key: value for key, value in facts.items() if key not in meanings[0]} | meanings[turn]


def add_parts(frame: pd.DataFrame, job: Job) -> pd.DataFrame:
    """Each sum takes the place, and the address, of its first part."""
    parts = frame[frame["part"] != ""]
    if parts.empty:
        return frame
    numbered = parts["part"].str.split(expand=True).astype(int)
    parts = parts.assign(sum=numbered[0], part=numbered[1])
    for index, recipe in enumerate(job.layout.sums):
        seen = set(parts.loc[parts["sum"] == index, "part"])
        absent = [name for at, name in enumerate(recipe.parts) if at not in seen]
        if seen and absent and recipe.missing_is_zero:
            job.warn(f"the sum has no value at all for {', '.join(absent)}.")
    columns = parts[["part", "value", "source_cell"]].to_numpy()
    groups = parts.groupby([*OBSERVATION_KEY, "sum"], dropna=False, sort=False).ngroup()
    totals = {}
    for rows in groups.groupby(groups).indices.values():
        first = parts.index[rows[0]]
        totals[first] = _total(columns[rows].tolist(), parts.at[first, "sum"], job)
    frame = frame.drop(parts.index.difference(pd.Index(list(totals))))
    frame.loc[list(totals), "value"] = list(totals.values())
    return frame


def _total(cells: list[list], index: int, job: Job) -> float:
    recipe = job.layout.sums[index]
    seen: dict[int, str] = {}
    for part, _, address in cells:
        if part in seen:
            job.problem(address, f"{recipe.parts[part]!r} is given twice: also in {seen[part]}.")
            return math.nan
        seen[part] = address
    absent = [name for at, name in enumerate(recipe.parts) if at not in seen]
    if absent and not recipe.missing_is_zero:
        job.problem(
            cells[0][2],
            f"the sum lacks {', '.join(map(repr, absent))}. "
            'If a blank means none, add missing = "zero" to the layout\'s sum.',
        )
        return math.nan
    for part, value, address in cells:
        if value < 0:
            job.problem(address, f"{recipe.parts[part]!r} is negative, which a sum would hide.")
            return math.nan
    return float(f"{math.fsum(value for _, value, _ in cells):.15g}")
