"""From the facts that meet in a cell to its series and unit."""

from dataclasses import dataclass

from gridgrowth.reading.context import Setting, describe
from gridgrowth.reading.footnotes import Remark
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
    name, asset = facts.get("indicator", ""), facts.get("asset", "")
    if not name:
        return Meaning()
    if INDICATORS[name].better:
        facts |= {key: _noted(key, facts, setting) for key in ("events", "cause")}
    cause = facts.get("cause", "")
    of_outages = "cause" in own or (INDICATORS[name].better and INDICATORS[name].default_asset)
    if cause and f"{cause}_{name}" in INDICATORS:
        name = f"{cause}_{name}"
    elif cause and of_outages and not name.startswith(cause):
        return Meaning(obstacle=f"is for {cause} outages only, and {name} has no such variant")
    printed = "|".join(said["unit"] for said in (row, column) if "unit" in said)
    indicator, unit = _unit(name, printed, asset, setting)
    if unit is None:
        given = printed.replace("|", " ").split()[0]
        return Meaning(obstacle=f"is in {given}, which is not a unit of {indicator.en}")
    return Meaning(
        asset=asset or indicator.default_asset,
        voltage_kv=facts.get("voltage_kv", ""),
        scope=facts.get("scope", ""),
        basis="_".join(filter(None, (facts.get("method"), facts.get("events")))),
        indicator=indicator.name,
        unit=unit,
        part=facts.get("part", ""),
    )


def _noted(key: str, facts: Facts, setting: Setting) -> str:
    """The events or the cause: as already given, or else as the notes declare."""
    if key in facts:
        return facts[key]
    remarks = setting.footnotes.about(key, facts["indicator"], facts.get("asset", ""))
    if key == "cause" and facts["indicator"].startswith(("fault_", "planned_")):
        return ""
    declared = {remark.value for remark in remarks if remark.declares}
    value = declared.pop() if len(declared) == 1 else ""
    for remark in remarks:
        if remark.value == value:
            _tell(remark, setting)
        elif remark.value:
            _tell(remark, setting, "it may not be true of every value")
    return value


def _tell(remark: Remark, setting: Setting, objection: str = "") -> None:
    if objection:
        setting.warn(f"the note {remark.note!r} is not applied: {objection}.")
    else:
        setting.explain(f"the note {remark.note!r} gives: {describe({remark.key: remark.value})}.")


def _fitting(statement: str, indicator: Indicator) -> list[Unit]:
    units = [UNITS[unit] for unit in statement.split() if fits(UNITS[unit], indicator)]
    return [unit for unit in units if unit.name != "count"] or units


def _unit(name: str, printed: str, asset: str, setting: Setting) -> tuple[Indicator, str | None]:
    """The nearest statement that gives one fitting unit wins. None: the printed one cannot fit."""
    candidates = [INDICATORS[each] for each in (name, _TWINS.get(name)) if each]
    stated = setting.job.stated.facts.get("unit", "")
    remarks = setting.footnotes.about("unit", name, asset)
    declared = " ".join(remark.value for remark in remarks if remark.declares)
    near = (*printed.split("|"), setting.titles.get("unit", ""))
    named = [UNITS[unit] for unit in printed.replace("|", " ").split()]
    if named and not any(fits(unit, each) for unit in named for each in candidates):
        return candidates[0], None
    for at, statement in enumerate((*near, declared, stated)):
        for indicator in candidates:
            units = _fitting(statement, indicator)
            if len({unit.size for unit in units}) == 1:
                for remark in remarks:
                    others = {unit.size for unit in _fitting(remark.value, indicator)}
                    if others - {units[0].size}:
                        _tell(remark, setting, f"{indicator.en} is read in {units[0].en}")
                    elif others and at == len(near) and remark.declares:
                        _tell(remark, setting)
                if units[0].name in stated.split():
                    setting.job.used.add("unit")
                return indicator, units[0].name
    for remark in remarks if candidates[0].unit == "count" else ():
        if _fitting(remark.value, candidates[0]):
            _tell(remark, setting, f"{candidates[0].en} is read as a plain count")
    return candidates[0], "count" if candidates[0].unit == "count" else ""
