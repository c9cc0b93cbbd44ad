"""Units, their spellings, and conversion to the unit in which an indicator is stored."""

from dataclasses import dataclass
from typing import Any

from gridgrowth.vocabulary.terms import Term, fold, spelled


@dataclass(frozen=True, kw_only=True)
class Unit(Term):
    dimension: str
    size: float = 1


def _unit(name: str, en: str, zh: str, dimension: str, size: float, spellings: str = "") -> Unit:
    return Unit(name, en, zh, spelled(spellings), dimension=dimension, size=size)


def _per(what: str, hundred: str = "") -> str:
    counted = ("台", "段", "套", "千米", "公里", "km", "千米（台、套、段）", "千米（台、段）")
    return "|".join(f"{what}/{hundred}{each}年" for each in counted)


UNITS = {
    unit.name: unit
    for unit in (
        _unit("fraction", "fraction", "小数", "share", 100, "p.u.|ratio"),
        _unit("%", "%", "%", "share", 1, "percent|per cent|percentage|pct|百分比|百分数"),
        _unit("seconds", "seconds", "秒", "time", 1 / 60, "sec|secs"),
        _unit("minutes", "minutes", "分钟", "time", 1, "minute|min|mins|分/户|minuten|minutos"),
        _unit("hours", "hours", "小时", "time", 60, "hour|h|hr|hrs|时/户|stunden|horas|heures"),
        _unit(
            "count",
            "count",
            "次",
            "count",
            1,
            "times|number|int.|occurrences|interruptions|interruptions per customer|次/户|户|台|个",
        ),
        _unit("per_100_customers", "per 100 customers", "次/百户", "count", 0.01),
        _unit("thousands", "thousands", "千户", "multitude", 1e3, "thousand|000s|000"),
        _unit("ten_thousands", "ten thousands", "万户", "multitude", 1e4, "万台"),
        _unit("millions", "millions", "百万户", "multitude", 1e6, "million"),
        _unit(
            "per_unit_year",
            "per unit-year",
            "次/台年",
            "frequency",
            100,
            f"{_per('次')}|per km-year",
        ),
        _unit(
            "per_100_unit_years",
            "per 100 unit-years",
            "次/百台年",
            "frequency",
            1,
            f"{_per('次', '百')}|{_per('次', '100')}|per 100 km-years|per 100 km-year",
        ),
        # DL/T 837 counts an overhead line's outage time for each 100 km, which is its "unit".
        _unit(
            "hours_per_unit_year",
            "hours per unit-year",
            "小时/台年",
            "time",
            60,
            f"{_per('小时')}|{_per('h')}|小时/百千米年|小时/百公里年",
        ),
        _unit("kva", "kVA", "千伏安", "capacity", 1e-3),
        _unit("mva", "MVA", "兆伏安", "capacity", 1),
        _unit("10_mva", "10 MVA", "万千伏安", "capacity", 10),
        _unit("100_gva", "100 GVA", "亿千伏安", "capacity", 1e5),
    )
}

_BY_SPELLING = {
    fold(spelling): unit
    for unit in UNITS.values()
    for spelling in (unit.name, unit.en, unit.zh, *unit.spellings)
}


def find_unit(text: str) -> Unit | None:
    return _BY_SPELLING.get(fold(text))


def convert(values: Any, given: Unit, stored: Unit) -> Any:
    """A number or an array in the stored unit. Fifteen digits drop the noise: 99.9% is 0.999."""
    # Imported here, because `gridgrowth --help` reads the vocabulary.
    import numpy as np

    if given.size == stored.size:
        return values
    with np.errstate(all="ignore"):
        exact = values * given.size / stored.size
        decimals = 14 - np.floor(np.log10(np.abs(exact)))
        # Powers of ten up to 22 are exact in binary, so the division rounds as parsing would.
        scale = np.array([10**power for power in range(23)], dtype=float)[
            np.nan_to_num(decimals).clip(0, 22).astype(int)
        ]
        return np.where((decimals >= 0) & (decimals <= 22), np.round(exact * scale) / scale, exact)


def in_stored_unit(value: float, unit: str | None, stored: Unit) -> float | None:
    """A number that the user typed, or None if its unit does not fit.

    Only a count may go without one: 90 could be hours or minutes, 0.9 a fraction or a percentage.
    """
    if not unit:
        return value if stored.dimension == "count" else None
    given = find_unit(unit)
    if given is None or given.dimension != stored.dimension:
        return None
    return float(convert(value, given, stored))
