"""Every indicator, declared once. Checks, comments, headings and the docs come from here."""

import math
from dataclasses import dataclass
from typing import Any, Literal

from gridgrowth.vocabulary.terms import Term, fold, spelled

MINUTES_IN_LEAP_YEAR = 366 * 24 * 60


@dataclass(frozen=True, kw_only=True)
class Indicator(Term):
    unit: str
    """The stored unit, a key of UNITS."""
    better: Literal["higher", "lower"] | None
    """None for a size, such as customers, which is neither forecast nor ranked."""
    maximum: float = math.inf
    """No indicator is negative, so the range is 0 to this."""
    coefficient: Literal["interruption", "maintenance"] | None = None
    """Set where the indicator gives a rate, and so has coefficients and growth models."""
    default_asset: str = ""


def _share(name: str, en: str, zh: str, spellings: str = "", **rest: Any) -> Indicator:
    rest.setdefault("better", "higher")
    return Indicator(name, en, zh, spelled(spellings), unit="fraction", maximum=1, **rest)


def _fault(name: str, en: str, zh: str, unit: str, spellings: str = "", **rest: Any) -> Indicator:
    return Indicator(name, en, zh, spelled(spellings), unit=unit, better="lower", **rest)


def _size(name: str, en: str, zh: str, unit: str, spellings: str, **rest: Any) -> Indicator:
    return Indicator(name, en, zh, spelled(spellings), unit=unit, better=None, **rest)


def _outage_time(name: str, en: str, zh: str, spellings: str = "", **rest: Any) -> Indicator:
    limit = MINUTES_IN_LEAP_YEAR
    return _fault(name, en, zh, "minutes", spellings, maximum=limit, default_asset="supply", **rest)


def _outage_count(name: str, en: str, zh: str, spellings: str = "") -> Indicator:
    return _fault(name, en, zh, "count", spellings, default_asset="supply")


def _supply_rate(name: str, en: str, zh: str, spellings: str) -> Indicator:
    return _share(name, en, zh, spellings, coefficient="interruption", default_asset="supply")


def _by_exclusion(number: int, en: str, zh: str) -> tuple[Indicator, ...]:
    """DL/T 836 numbers the indices that leave some outages out. They are never the plain ones."""
    return (
        _supply_rate(
            f"service_reliability_{number}",
            f"Service reliability without {en}",
            f"供电可靠率（不计{zh}）",
            f"RS-{number}|ASAI-{number}",
        ),
        _outage_time(
            f"saidi_{number}",
            f"SAIDI without {en}",
            f"用户平均停电时间（不计{zh}）",
            f"AIHC-{number}",
        ),
        _outage_count(
            f"saifi_{number}",
            f"SAIFI without {en}",
            f"用户平均停电频率（不计{zh}）",
            f"AITC-{number}",
        ),
    )


INDICATORS = {
    indicator.name: indicator
    for indicator in (
        _supply_rate(
            "service_reliability",
            "Service reliability",
            "供电可靠率",
            "RS-1|ASAI|ASAI-1|用户供电可靠率|平均供电可靠率|用户平均供电可靠率|supply reliability"
            "|reliability rate|service availability|average service availability index",
        ),
        _share(
            "availability",
            "Availability",
            "可用系数",
            "AF|availability factor|可用率",
            coefficient="maintenance",
        ),
        _share(
            "equivalent_availability",
            "Equivalent availability",
            "等效可用系数",
            "EAF|equivalent availability factor",
            coefficient="maintenance",
        ),
        _outage_time(
            "saidi",
            "SAIDI",
            "用户平均停电时间",
            "AIHC-1|SAIDI-1|平均停电时间|户均停电时间|系统平均停电时间|平均停电时长|户均停电时长"
            "|system average interruption duration|system average interruption duration index",
            coefficient="interruption",
        ),
        _outage_time("fault_saidi", "Fault SAIDI", "平均故障停电时间", "AIHC-F|SAIDI-F"),
        _outage_time("planned_saidi", "Planned SAIDI", "平均预安排停电时间", "AIHC-S|SAIDI-S"),
        _fault(
            "caidi",
            "CAIDI",
            "平均停电持续时间",
            "minutes",
            "customer average interruption duration|customer average interruption duration index",
            default_asset="supply",
        ),
        _outage_count(
            "saifi",
            "SAIFI",
            "用户平均停电频率",
            "AITC-1|SAIFI-1|平均停电频率|平均停电次数|户均停电次数|户均停电频率|系统平均停电频率"
            "|system average interruption frequency|system average interruption frequency index",
        ),
        _outage_count(
            "fault_saifi", "Fault SAIFI", "平均故障停电频率", "AFTC|SAIFI-F|平均故障停电次数"
        ),
        _outage_count(
            "planned_saifi",
            "Planned SAIFI",
            "平均预安排停电频率",
            "ASTC|SAIFI-S|平均预安排停电次数",
        ),
        _outage_count(
            "caifi",
            "CAIFI",
            "停电用户平均停电频率",
            "停电用户平均停电次数|customer average interruption frequency index",
        ),
        _outage_count("maifi", "MAIFI", "平均短时停电频率", "平均短时停电次数"),
        *_by_exclusion(2, "external causes", "外部影响"),
        *_by_exclusion(3, "load shedding", "系统电源不足限电"),
        _size(
            "customers",
            "Customers",
            "用户数",
            "count",
            "number of customers|no. of customers|customer count|customer numbers|customers served"
            "|total customers|总用户数|等效用户数|等效总用户数|用户总数",
            default_asset="supply",
        ),
        _size(
            "customer_capacity",
            "Customer capacity",
            "用户总容量",
            "mva",
            "",
            default_asset="supply",
        ),
        _size("units", "Units", "统计台数", "count", "number of units|台数|机组台数"),
        _share("service_factor", "Service factor", "运行系数", better=None),
        _share("forced_outage_rate", "Forced outage rate", "强迫停运率（时间比）", better="lower"),
        _share(
            "equivalent_forced_outage_rate",
            "Equivalent forced outage rate",
            "等效强迫停运率",
            "EFOR",
            better="lower",
        ),
        _fault(
            "forced_outage_frequency", "Forced outage frequency", "强迫停运率", "per_100_unit_years"
        ),
        _fault(
            "unplanned_outage_frequency",
            "Unplanned outage frequency",
            "非计划停运次数",
            "per_unit_year",
            "非停次数",
        ),
        _fault(
            "unplanned_outage_time",
            "Unplanned outage time",
            "非计划停运时间",
            "hours_per_unit_year",
            "非停时间",
        ),
        _fault(
            "planned_outage_time",
            "Planned outage time",
            "计划停运时间",
            "hours_per_unit_year",
            "计停时间",
        ),
        _fault("failure_rate", "Failure rate", "故障率", "per_unit_year"),
        Indicator("mttf", "Mean time to failure", "平均无故障时间", unit="hours", better="higher"),
        _fault("mttr", "Mean time to repair", "平均修复时间", "hours"),
    )
}

_BY_SPELLING = {
    fold(spelling): indicator
    for indicator in INDICATORS.values()
    for spelling in (indicator.name, indicator.en, indicator.zh, *indicator.spellings)
}


def find_indicator(text: str) -> Indicator | None:
    return _BY_SPELLING.get(fold(text))
