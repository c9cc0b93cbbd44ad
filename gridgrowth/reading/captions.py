"""What the text around a table says: its titles, its sheet's name and its footnotes."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from gridgrowth.reading import words
from gridgrowth.reading.numbers import tidy
from gridgrowth.reading.phrases import Facts, label_facts, role_of, scan, settle, unit_in
from gridgrowth.reading.stated import year_fact
from gridgrowth.vocabulary.indicators import INDICATORS
from gridgrowth.vocabulary.terms import canonical

_DATE = re.compile(
    r"\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{4}|\d{4}\s*年\s*\d+\s*月\s*\d+\s*日"
)
_RANGE = re.compile(
    r"\d{4}\s*年?\s*(?:[-–—~至]+|to)\s*(?:\d{4}|\d\d)(?!\d)|(?:since|from)\s+\d{4}", re.I
)
_PART_YEAR = re.compile(
    r"[\d一二三四五六七八九十]\s*月|季度|半年|\b(?:[QH][1-4]|quarter|half|YTD)\b", re.I
)
# 国网杭州供电公司 is not State Grid, and China Light and Power is not China.
_ORGANISATION = re.compile(
    r"公 司|[局省市县厂]|集 团|\b(?:company|co|ltd|limited|corp\w*|southern|light)\b"
)
_EXCEPTION = re.compile(r"\b(?:excl\w*|without|except|not|non)\b|不 [含计包]|剔 除|扣 除")
_ACTUAL = re.compile(r"actual|against|\bvs\b|\band\b|实际|完成|[与和及]", re.I)
_LEGEND = re.compile(r"([*†‡]+)\s*[:=]?\s*([^*†‡;\n]+)")
_ABBREVIATIONS = {"非停、": "非停时间、", "非计划停运、": "非计划停运时间、"}


@dataclass
class Footnotes:
    marks: dict[str, Facts] = field(default_factory=dict)
    """`**` -> without major events."""
    numbers: tuple[str, ...] = ()
    """The marks such as `(1)` that begin a footnote, and so are no part of a name."""
    units: dict[tuple[str, str], str] = field(default_factory=dict)
    """(indicator, asset) -> unit, where "" stands for any."""

    def unit(self, indicator: str, asset: str) -> str:
        keys = ((indicator, asset), (indicator, ""), ("", asset), ("", ""))
        return next((self.units[key] for key in keys if key in self.units), "")


def title_facts(lines: Sequence[str]) -> Facts:
    """Lines nearer the table win. A key that one line gives two values is left to the headers."""
    facts: Facts = {}
    for line in map(tidy, lines):
        if not words.NOTE.match(line):
            said = _line_facts(line)
            if "unit" in said and "unit" in facts:
                said["unit"] += f" {facts['unit']}"
            facts |= said
    return facts


def _line_facts(line: str) -> Facts:
    if declared := _declaration(line):
        return declared
    found, rest = scan(_RANGE.sub(" ", _DATE.sub(" ", words.TABLE_NUMBER.sub(" ", line))))
    facts, _ = settle(found)
    facts.pop("method", None)
    facts.pop("derived", None)
    if ("derived", "a target or a forecast") in found and not _ACTUAL.search(line):
        facts["left_out"] = f"stands under {line!r}, which is a target or a forecast"
    if _PART_YEAR.search(_DATE.sub(" ", line)):
        facts.pop("year", None)
    if _ORGANISATION.search(re.sub(r"[各分] (?:[省市县] ?)+|[各分] 公 司", "", rest)):
        facts.pop("entity", None)
    if _EXCEPTION.search(rest):
        for key in ("cause", "scope", "asset", "voltage_kv"):
            facts.pop(key, None)
    if rest and "indicator" in facts and facts["indicator"] in ("customers", "units"):
        del facts["indicator"]
    return facts


def _declaration(line: str) -> Facts:
    """`Utility: Acme Power`, `单位：某供电公司`."""
    key, _, value = (part.strip() for part in line.partition(":"))
    role = role_of(key) if value else ""
    if role == "unit" and (unit := unit_in(value)):
        return {"unit": unit}
    if role == "unit" and re.fullmatch(r"\w+(?:公司|局|电网)", value):
        role = "entity"
    return {role: canonical(role, value)} if role in ("entity", "asset", "scope") else {}


def read_footnotes(lines: Sequence[str]) -> Footnotes:
    marks = (re.match(r"\(\w\)", tidy(line)) for line in lines)
    notes = Footnotes(numbers=tuple(mark[0] for mark in marks if mark))
    for line in map(tidy, lines):
        for mark, meaning in _LEGEND.findall(line):
            facts, _ = settle(scan(meaning)[0])
            if "events" in facts:
                notes.marks[mark] = {"events": facts["events"]}
        for statement in re.split(r"[;。\n]|\.\s", line):
            for key, unit in _unit_rules(statement):
                notes.units[key] = f"{notes.units.get(key, '')} {unit}".strip()
    return notes


def _unit_rules(statement: str) -> Iterator[tuple[tuple[str, str], str]]:
    """`强迫停运率单位：电缆线路单位为次/千米年，其它设备单位为…`, `SAIDI is in minutes`."""
    for short, full in _ABBREVIATIONS.items():
        statement = statement.replace(short, full)
    subjects = [""]
    for clause in statement.split(","):
        found, _ = scan(clause)
        subjects = [
            name for key, name in found if key == "indicator" and INDICATORS[name].better
        ] or subjects
        stated = re.search(r".*(?:单位\s*[为是:]|\bunits?\s*:|\bin\b)(.+)", clause, re.I)
        if stated and (unit := unit_in(stated[1])):
            assets = [name for key, name in found if key == "asset"] or [""]
            yield from (((subject, asset), unit) for subject in subjects for asset in assets)


def sheet_name_facts(name: str) -> Facts:
    """As a title, but a name that says nothing else may be the entity of its sheet."""
    if year := year_fact(name):
        return {"year": year}
    if re.fullmatch(
        r"(?:sheet|table|tabelle|feuil|hoja|page|data|工作表|表)?\s*[\d.-]{0,3}", name, re.I
    ):
        return {}
    return title_facts([name]) or {k: v for k, v in label_facts(name).items() if k == "name"}
