"""Every indicator, declared once. Checks, comments, headings and the docs come from here."""

import math
from dataclasses import dataclass
from typing import Literal

from gridgrowth.vocabulary.terms import Term, fold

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


INDICATORS = {
    indicator.name: indicator
    for indicator in (
        Indicator(
            "service_reliability",
            "Service reliability",
            "供电可靠率",
            ("RS-1", "ASAI"),
            unit="fraction",
            better="higher",
            maximum=1,
            coefficient="interruption",
            default_asset="supply",
        ),
        Indicator(
            "availability",
            "Availability",
            "可用系数",
            ("AF",),
            unit="fraction",
            better="higher",
            maximum=1,
            coefficient="maintenance",
        ),
        Indicator(
            "equivalent_availability",
            "Equivalent availability",
            "等效可用系数",
            ("EAF",),
            unit="fraction",
            better="higher",
            maximum=1,
            coefficient="maintenance",
        ),
        Indicator(
            "saidi",
            "SAIDI",
            "用户平均停电时间",
            ("AIHC-1", "平均停电时间"),
            unit="minutes",
            better="lower",
            maximum=MINUTES_IN_LEAP_YEAR,
            coefficient="interruption",
            default_asset="supply",
        ),
        *(
            Indicator(name, en, zh, unit=unit, better="lower", default_asset="supply")
            for name, en, zh, unit in (
                ("fault_saidi", "Fault SAIDI", "平均故障停电时间", "minutes"),
                ("planned_saidi", "Planned SAIDI", "平均预安排停电时间", "minutes"),
                ("caidi", "CAIDI", "平均停电持续时间", "minutes"),
                ("saifi", "SAIFI", "用户平均停电频率", "count"),
                ("fault_saifi", "Fault SAIFI", "平均故障停电频率", "count"),
                ("planned_saifi", "Planned SAIFI", "平均预安排停电频率", "count"),
                ("caifi", "CAIFI", "停电用户平均停电频率", "count"),
            )
        ),
        Indicator(
            "customers", "Customers", "用户数", unit="count", better=None, default_asset="supply"
        ),
        Indicator("units", "Units", "统计台数", unit="count", better=None),
        Indicator(
            "forced_outage_rate",
            "Forced outage rate",
            "强迫停运率（时间比）",
            unit="fraction",
            better="lower",
            maximum=1,
        ),
        Indicator(
            "forced_outage_frequency",
            "Forced outage frequency",
            "强迫停运率",
            unit="per_100_unit_years",
            better="lower",
        ),
        Indicator("failure_rate", "Failure rate", "故障率", unit="per_unit_year", better="lower"),
        Indicator("mttf", "Mean time to failure", "平均无故障时间", unit="hours", better="higher"),
        Indicator("mttr", "Mean time to repair", "平均修复时间", unit="hours", better="lower"),
    )
}

_BY_SPELLING = {
    fold(spelling): indicator
    for indicator in INDICATORS.values()
    for spelling in (indicator.name, indicator.en, indicator.zh, *indicator.spellings)
}


def find_indicator(text: str) -> Indicator | None:
    return _BY_SPELLING.get(fold(text))
