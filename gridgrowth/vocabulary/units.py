"""Units, their spellings, and conversion to the unit in which an indicator is stored."""

from dataclasses import dataclass

from gridgrowth.vocabulary.terms import Term, fold


@dataclass(frozen=True, kw_only=True)
class Unit(Term):
    dimension: str
    size: float = 1


UNITS = {
    unit.name: unit
    for unit in (
        Unit("fraction", "fraction", "小数", dimension="share", size=100),
        Unit("%", "%", "%", ("percent", "pct"), dimension="share"),
        Unit("minutes", "minutes", "分钟", ("minute", "min"), dimension="time"),
        Unit("hours", "hours", "小时", ("hour", "h"), dimension="time", size=60),
        Unit("count", "count", "次", ("times",), dimension="count"),
        Unit("per_unit_year", "per unit-year", "次/台年", dimension="frequency", size=100),
        Unit("per_100_unit_years", "per 100 unit-years", "次/百台年", dimension="frequency"),
    )
}

_BY_SPELLING = {
    fold(spelling): unit
    for unit in UNITS.values()
    for spelling in (unit.name, unit.en, unit.zh, *unit.spellings)
}


def find_unit(text: str) -> Unit | None:
    return _BY_SPELLING.get(fold(text))


def convert(value: float, given: Unit, stored: Unit) -> float:
    """`value` in the stored unit. Fifteen digits drop the binary noise: 99.9% is 0.999."""
    if given.size == stored.size:
        return value
    return float(f"{value * given.size / stored.size:.15g}")
