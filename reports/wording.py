"""The words of a report, in English and in the Chinese of the trade."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from gridgrowth.forecasting.options import DIRECTIONS, STATUSES
from gridgrowth.series import series_label
from gridgrowth.vocabulary.columns import View
from gridgrowth.vocabulary.indicators import INDICATORS
from gridgrowth.vocabulary.terms import Language, term_label
from gridgrowth.vocabulary.units import UNITS
from reports.document import cell_text, one_line
from reports.numbers import Number, amount, display_factor

Row = Mapping[str, Any]

# What the views store as codes. A code that is not here is shown as it is.
_CODES = {
    **{name: (term.en, term.zh) for name, term in (STATUSES | DIRECTIONS).items()},
    "improving": ("Improving", "改善"),
    "worsening": ("Worsening", "恶化"),
    "none": ("No clear trend", "无显著趋势"),
    "too_short": ("Too few years", "年数不足"),
    "accepted": ("Accepted", "通过"),
    "rejected": ("Rejected", "未通过"),
    "untested": ("No test", "无法检验"),
    "quarantined": ("Quarantined", "已隔离"),
    "suspicious": ("Suspicious", "可疑"),
    "interruption": ("Interruption coefficient", "用户停电系数"),
    "maintenance": ("Maintenance coefficient", "检修系数"),
    "power": ("Power model", "幂函数模型"),
    "polynomial": ("Polynomial", "多项式模型"),
    "data": ("data", "数据"),
    "settings": ("settings", "设置"),
    "software": ("software", "软件"),
}


@dataclass(frozen=True)
class Words:
    lang: Language

    def __call__(self, en: str, zh: str) -> str:
        return zh if self.lang == "zh" else en

    def code(self, code: str | None) -> str:
        return self(*_CODES[code]) if code in _CODES else code or ""

    def codes(self, codes: str) -> str:
        return self.listing(map(self.code, codes.split(", ")))

    def headings(self, view: View, names: str) -> list[str]:
        return [view[name].label(self.lang) for name in names.split()]

    def sentences(self, sentences: Iterable[str]) -> str:
        return self(" ", "").join(filter(None, sentences))

    def clauses(self, clauses: Iterable[str]) -> str:
        return self("; ", "；").join(filter(None, clauses))

    def listing(self, items: Iterable[str]) -> str:
        return self(", ", "，").join(filter(None, items))

    def pair(self, subject: str, detail: str) -> str:
        return self(": ", "：").join(filter(None, [subject, detail]))

    def aside(self, text: str, remark: str) -> str:
        return self(f"{text} ({remark})", f"{text}（{remark}）") if remark else text

    def entity(self, series: Row) -> str:
        """With the publisher's name in front, where the entity is only a number."""
        entity, name = term_label("entity", series["entity"], self.lang), series["entity_name"]
        return one_line(self.aside(name, entity) if name and name != entity else entity)

    def measure(self, series: Row) -> str:
        """All that names a series but its entity."""
        return one_line(series_label({**series, "entity": ""}, self.lang))

    def series(self, series: Row) -> str:
        return self(", ", " ").join([self.entity(series), self.measure(series)])

    def unit(self, indicator: str) -> str:
        declared = INDICATORS[indicator]
        if display_factor(indicator) == 100:
            return "%"
        if declared.unit == "count":
            return self("times", "次") if declared.better else ""
        return UNITS[declared.unit].label(self.lang)

    def with_unit(self, indicator: str, number: Number | None) -> str:
        unit = self.unit(indicator)
        return f"{cell_text(number)}{'' if unit == '%' else ' '}{unit}".strip()

    def value(self, indicator: str, value: float, observed: bool = True) -> str:
        return self.with_unit(indicator, amount(indicator, value, observed))

    def interval(self, indicator: str, lower: Number | None, upper: Number | None) -> str:
        """It follows a value that has named the unit, so only a percent sign is repeated."""
        sign = "%" * (self.unit(indicator) == "%")
        return self(" to ", "～").join(cell_text(end) + sign for end in (lower, upper))

    def indicator(self, indicator: str) -> str:
        return self.aside(INDICATORS[indicator].label(self.lang), self.unit(indicator))

    def quantity(self, indicator: str, quantity: str) -> str:
        """The trade's name for the rate or the coefficient of an indicator."""
        declared = INDICATORS[indicator]
        if quantity == "coefficient":
            return self.code(declared.coefficient)
        rate = declared if declared.unit == "fraction" else INDICATORS["service_reliability"]
        return rate.label(self.lang)

    def fit(self, fit: Row) -> str:
        """`Power model of the maintenance coefficient, 2002–2008`."""
        model, of = self.code(fit["model"]), self.quantity(fit["indicator"], fit["quantity"])
        return self.listing([self(f"{model} of the {of.lower()}", f"{of}{model}"), window(fit)])


def span(first: float, last: float) -> str:
    return f"{first:.0f}" if first == last else f"{first:.0f}–{last:.0f}"


def window(row: Row) -> str:
    return span(row["first_year"], row["last_year"])


def plural(count: int, one: str, many: str = "") -> str:
    return f"{count:,} {one if count == 1 else many or one + 's'}"
