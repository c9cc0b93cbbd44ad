"""From the facts that meet in a cell to its series and unit."""

from dataclasses import dataclass

from gridgrowth.reading.context import Setting
from gridgrowth.reading.phrases import Facts
from gridgrowth.vocabulary.indicators import INDICATORS, Indicator
from gridgrowth.vocabulary.units import UNITS, Unit

# 强迫停运率 and "forced outage rate" each name two things, and the unit says which.
_TWINS = {
    "forced_outage_rate": "forced_outage_frequency",
    "forced_outage_frequency": "forced_outage_rate",
}
_SERIES_FACTS = ("asset", "voltage_kv", "scope", "events", "method", "cause", "indicator")


@dataclass(frozen=True)
class Meaning:
    asset: str = ""
    voltage_kv: str = ""
    scope: str = ""
    basis: str = ""
    indicator: str = ""
    unit: str = ""
    """As printed; empty if nothing says."""
    part: str = ""
    obstacle: str = ""
    """Why the cell cannot be read, as the end of a sentence about it."""


def fits(unit: Unit, indicator: Indicator) -> bool:
    dimension = UNITS[indicator.unit].dimension
    if dimension == "count" and unit.name != "count":
        return unit.dimension == ("count" if indicator.better else "multitude")
    return unit.dimension == dimension


def resolve(row: Facts, column: Facts, setting: Setting) -> Meaning:
    for key in row.keys() & column.keys() & set(_SERIES_FACTS):
        if row[key] != column[key]:
            return Meaning(obstacle=f"is {row[key]} by its row, but {column[key]} by its column")
    own = column | row
    facts = setting.defaults | own
    stated = setting.job.stated.facts
    setting.job.used.update(k for k in _SERIES_FACTS if k in stated and facts[k] == stated[k])
    name, cause = facts.get("indicator", ""), facts.get("cause", "")
    if not name:
        return Meaning()
    if cause and f"{cause}_{name}" in INDICATORS:
        name = f"{cause}_{name}"
    elif "cause" in own and not name.startswith(cause):
        return Meaning(obstacle=f"is for {cause} outages only, and {name} has no such variant")
    printed = "|".join(said["unit"] for said in (row, column) if "unit" in said)
    indicator, unit = _unit(name, printed, facts.get("asset", ""), setting)
    if unit is None:
        given = printed.replace("|", " ").split()[0]
        return Meaning(obstacle=f"is in {given}, which is not a unit of {indicator.en}")
    return Meaning(
        asset=facts.get("asset") or indicator.default_asset,
        voltage_kv=facts.get("voltage_kv", ""),
        scope=facts.get("scope", ""),
        basis="_".join(filter(None, (facts.get("method"), facts.get("events")))),
        indicator=indicator.name,
        unit=unit,
        part=facts.get("part", ""),
    )


def _unit(name: str, printed: str, asset: str, setting: Setting) -> tuple[Indicator, str | None]:
    """The nearest statement that gives one fitting unit wins. None: the printed one cannot fit."""
    candidates = [INDICATORS[each] for each in (name, _TWINS.get(name)) if each]
    stated = setting.job.stated.facts.get("unit", "")
    far = (setting.footnotes.unit(name, asset), setting.titles.get("unit", ""), stated)
    named = [UNITS[unit] for unit in printed.replace("|", " ").split()]
    if named and not any(fits(unit, each) for unit in named for each in candidates):
        return candidates[0], None
    for statement in (*printed.split("|"), *far):
        for indicator in candidates:
            units = [UNITS[unit] for unit in statement.split() if fits(UNITS[unit], indicator)]
            units = [unit for unit in units if unit.name != "count"] or units
            if len({unit.size for unit in units}) == 1:
                if units[0].name in stated.split():
                    setting.job.used.add("unit")
                return indicator, units[0].name
    return candidates[0], "count" if candidates[0].unit == "count" else ""
