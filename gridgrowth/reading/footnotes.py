"""What the notes of a table declare of all of it, and what they only mention."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from gridgrowth.reading import words
from gridgrowth.reading.captions import unknown_restriction
from gridgrowth.reading.numbers import tidy
from gridgrowth.reading.phrases import Facts, Found, scan, settle
from gridgrowth.vocabulary.indicators import INDICATORS

_LEGEND = re.compile(r"([*†‡]+)\s*[:=]?\s*([^*†‡;\n]+)")
_LEAD = re.compile(r"(?:备?注|说明|(?:foot)?notes?)\s*\d*\s*[:.]?\s*", re.I)
_MARK = re.compile(r"[*†‡#]+|\(\w\)|\[\w\]")
_ABBREVIATIONS = {"非停、": "非停时间、", "非计划停运、": "非计划停运时间、"}
_STATES_UNIT = re.compile(r"单位\s*[为是:]|\bunits?\s*:|\bin\b|\bper\b|以.+计", re.I)
# With any other word, a sentence may be about some rows only, or about the past.
_OF_WHOLE_TABLE = re.compile(
    r"(?:all|figures?|numbers|amounts|durations|units|are|is|as|this|these|table|above|shown|given"
    r"|expressed|reported|measured|stated|presented|have|has|been|other|equipment|only|\d"
    r"|本|上?表|中|内|以上|上述|所有|全部|各项|均|已经?|为|是|以|按|计量?|后|仅|其[它他余]|设[备施]|时间|[及和与])*"
)
_EXCEPT = re.compile(r"\b(?:except|but|apart)\b|除外|除了|但", re.I)
_DECLARED = ("unit", "events", "cause")


@dataclass(frozen=True)
class Remark:
    """One thing that a note says of the unit, the major events or the cause."""

    note: str
    key: str
    value: str
    indicators: tuple[str, ...]
    assets: tuple[str, ...]
    declares: bool
    """It is said of all values of those indicators and assets; of any, where none is named."""


@dataclass
class Footnotes:
    marks: dict[str, Facts] = field(default_factory=dict)
    """`**` -> without major events."""
    numbers: tuple[str, ...] = ()
    """The marks such as `(1)` that begin a footnote, and so are no part of a name."""
    remarks: list[Remark] = field(default_factory=list)
    restrictions: list[str] = field(default_factory=list)
    """Notes that leave some outages out, in words that are not ours."""

    def about(self, key: str, indicator: str, asset: str) -> list[Remark]:
        """The remarks that bear on a series. A declaration hides the less particular ones."""
        fitting = [
            remark
            for remark in self.remarks
            if remark.key == key
            and indicator in (remark.indicators or (indicator,))
            and asset in (remark.assets or (asset,))
        ]
        best = max((_particularity(r) for r in fitting if r.declares), default=0)
        return [r for r in fitting if not r.declares or _particularity(r) == best]


def _particularity(remark: Remark) -> int:
    return 2 * bool(remark.indicators) + bool(remark.assets)


def read_footnotes(
    titles: Sequence[str], headers: Sequence[str], below: Sequence[str]
) -> Footnotes:
    lines = [tidy(line) for line in (*titles, *below)]
    marks = (re.match(r"\(\w\)", line) for line in lines)
    notes = Footnotes(numbers=tuple(mark[0] for mark in marks if mark))
    heads = [text for text in map(tidy, (*titles, *headers)) if not words.NOTE.match(text)]
    for line in lines:
        legends = {mark: settle(scan(text)[0])[0] for mark, text in _LEGEND.findall(line)}
        legends = {mark: facts for mark, facts in legends.items() if "events" in facts}
        notes.marks |= {mark: {"events": facts["events"]} for mark, facts in legends.items()}
        remarks = _remarks(line, heads)
        if line in heads:
            # A title has been read as one. But it may give each indicator a unit of its own.
            remarks = [r for r in remarks if r.key == "unit" and r.declares]
            remarks = remarks if len(remarks) > 1 else []
        elif unknown_restriction(line):
            notes.restrictions.append(line)
        notes.remarks += [r for r in remarks if not (legends and r.key == "events")]
    return notes


def _remarks(note: str, heads: list[str]) -> list[Remark]:
    """`强迫停运率单位：电缆线路单位为次/千米年，其它设备单位为…`, `SAIDI is in minutes`."""
    text = _LEAD.sub("", note, count=1) if _LEAD.match(note) else note
    for short, full in _ABBREVIATIONS.items():
        text = text.replace(short, full)
    remarks: list[Remark] = []
    marked: list[str] | None = None
    for statement in re.split(r"[;。\n]|(?<!excl)(?<!incl)\.\s", text):
        if mark := _MARK.match(statement.strip()):
            # A marked note is about what bears its mark, which may be one row.
            marked = [head for head in heads if mark[0] in _MARK.findall(head)]
            statement = statement.strip()[mark.end() :]
        general = marked != [] and not _EXCEPT.search(statement)
        subjects = _indicators(scan(" ".join(marked or ()))[0])
        for clause in statement.split(","):
            found, rest = scan(clause)
            subjects = _indicators(found) or subjects
            general &= _OF_WHOLE_TABLE.fullmatch(rest.replace(" ", "")) is not None
            general &= all(key in (*_DECLARED, "indicator", "asset", "method") for key, _ in found)
            assets = tuple(name for key, name in found if key == "asset" and name != "supply")
            remarks += [
                Remark(note, key, value, subjects, assets, general)
                for key, value in settle(found)[0].items()
                if key in _DECLARED and _is_meant(key, value, clause, general)
            ]
    return remarks


def _is_meant(key: str, value: str, clause: str, general: bool) -> bool:
    """Words such as `interruptions` and `fault` turn up in notes about anything."""
    if key == "unit":
        return value != "count" and (general or bool(_STATES_UNIT.search(clause)))
    return key == "events" or bool(re.search(r"(?i)excl|without|not |only|[不剔扣仅]", clause))


def _indicators(found: Found) -> tuple[str, ...]:
    return tuple(name for key, name in found if key == "indicator" and INDICATORS[name].better)
