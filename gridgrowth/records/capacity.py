"""Adequacy: how often, and by how much, generating capacity falls short of the load."""

import logging

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from gridgrowth.errors import UsageError, choices_hint, refusal
from gridgrowth.records.contracts import GENERATING_UNITS, LOADS
from gridgrowth.records.sheets import Source
from gridgrowth.records.tables import read_table

log = logging.getLogger("gridgrowth")

STEPS = ("day", "hour")
MOST_CAPACITY_STATES = 20_000_000
WATTS_IN_MW = 1e6


def adequacy(units: Source, load: Source, *, step: str) -> dict[str, float | None]:
    """The exact loss-of-load indices of independent two-state units against a list of loads.

    `step` says whether the loads are daily peaks or hourly. `lole` counts those steps, `elol` is
    the mean shortfall in MW over all of them, and `eloe` (MWh) and `loep` are None for peaks.
    """
    if step not in STEPS:
        raise UsageError(f"{step!r} is not a step. {choices_hint(step, STEPS)}")
    fleet = read_table(units, GENERATING_UNITS)
    loads = _watts(read_table(load, LOADS).frame["load_mw"])
    capacity, probability = _capacity_table(fleet.frame, fleet.file)
    installed, peak = capacity[-1] / WATTS_IN_MW, loads.max() / WATTS_IN_MW
    log.info("Installed: %g MW. Peak of the %d loads: %g MW.", installed, len(loads), peak)

    states_short = np.searchsorted(capacity, loads, side="left")
    loss = np.append(0.0, np.cumsum(probability))[states_short]
    delivered = np.append(0.0, np.cumsum(probability * capacity))[states_short]
    shortfall = float((loads * loss - delivered).sum()) / WATTS_IN_MW
    demand = float(loads.sum()) / WATTS_IN_MW
    hourly = step == "hour"
    return {
        "lolp": float(loss.mean()),
        "lole": float(loss.sum()),
        "elol": shortfall / len(loads),
        "eloe": shortfall if hourly else None,
        "loep": (shortfall / demand if demand else 0.0) if hourly else None,
    }


def _watts(megawatts: ArrayLike) -> NDArray[np.float64]:
    """Whole watts add without rounding, so units of 0.1 and 0.7 MW do carry 0.8 MW."""
    return np.rint(np.asarray(megawatts, dtype=float) * WATTS_IN_MW)


def _capacity_table(
    units: pd.DataFrame, file: str
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Every capacity that can be available, rising, and its probability."""
    from scipy.stats import binom

    counts = units["count"].fillna(1) if "count" in units else pd.Series(1, units.index)
    alike = counts.groupby([_watts(units["capacity_mw"]), units["forced_outage_rate"]]).sum()
    capacity, probability = np.zeros(1), np.ones(1)
    for (size, outage_rate), count in alike.items():
        # A big group is added in parts, so that the states merge before they multiply.
        while count:
            part = int(min(count, MOST_CAPACITY_STATES // len(capacity) - 1))
            if part < 1 or count > MOST_CAPACITY_STATES:
                raise refusal(
                    file,
                    f"the units combine into over {MOST_CAPACITY_STATES // 2:,} capacities.",
                    "Round capacity_mw to fewer decimals.",
                )
            down = np.arange(part + 1)
            sums = np.add.outer((part - down) * size, capacity).ravel()
            weights = np.outer(binom.pmf(down, part, outage_rate), probability).ravel()
            order = np.argsort(sums, kind="stable")
            firsts = np.flatnonzero(np.diff(sums[order], prepend=-1))
            capacity, probability = sums[order][firsts], np.add.reduceat(weights[order], firsts)
            count -= part
    return capacity, probability
