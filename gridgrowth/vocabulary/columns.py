"""Every column and view, declared once: type, English and Chinese heading, and meaning."""

from dataclasses import dataclass
from typing import Literal

from gridgrowth.vocabulary.terms import Language

SqlType = Literal["VARCHAR", "INTEGER", "DOUBLE", "BOOLEAN", "TIMESTAMP"]


@dataclass(frozen=True)
class Column:
    name: str
    type: SqlType
    en: str
    zh: str
    meaning: str

    def label(self, lang: Language) -> str:
        return self.zh if lang == "zh" else self.en


@dataclass(frozen=True)
class View:
    name: str
    meaning: str
    columns: tuple[Column, ...]

    @property
    def names(self) -> list[str]:
        return [column.name for column in self.columns]

    def __getitem__(self, name: str) -> Column:
        return self.columns[self.names.index(name)]


def text(name: str, en: str, zh: str, meaning: str) -> Column:
    return Column(name, "VARCHAR", en, zh, meaning)


def whole(name: str, en: str, zh: str, meaning: str) -> Column:
    return Column(name, "INTEGER", en, zh, meaning)


def number(name: str, en: str, zh: str, meaning: str) -> Column:
    return Column(name, "DOUBLE", en, zh, meaning)


def flag(name: str, en: str, zh: str, meaning: str) -> Column:
    return Column(name, "BOOLEAN", en, zh, meaning)


def moment(name: str, en: str, zh: str, meaning: str) -> Column:
    return Column(name, "TIMESTAMP", en, zh, meaning)


SERIES = (
    text("series_id", "Series ID", "序列编号", "Hash of the six series columns; same everywhere"),
    text("entity", "Entity", "单位", "Country, grid, utility or feeder"),
    text("asset", "Asset", "设施", "supply, or a class of equipment; empty if not stated"),
    number("voltage_kv", "Voltage (kV)", "电压（kV）", "Voltage level; NULL for all levels"),
    text("scope", "Scope", "口径", "Area covered, such as urban_grid; empty if not stated"),
    text("basis", "Basis", "统计基础", "Which events count; empty if not stated"),
    text("indicator", "Indicator", "指标", "What is measured, such as service_reliability"),
)
YEAR = whole("year", "Year", "年份", "Calendar year")
UNIT = text("unit", "Unit", "计量单位", "The indicator's stored unit")
NOTE = text("note", "Note", "说明", "What to know before relying on this row; empty if nothing")
