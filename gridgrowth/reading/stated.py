"""What the user states because a file does not: the keys of `--set`."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from gridgrowth.errors import UsageError, choices_hint
from gridgrowth.reading.formats.decoding import check_encoding
from gridgrowth.reading.numbers import fiscal_start, parse_number, parse_year, tidy
from gridgrowth.reading.phrases import Facts, basis_facts, unit_in
from gridgrowth.series import SERIES_COLUMNS, indicator_name
from gridgrowth.vocabulary.terms import canonical
from gridgrowth.vocabulary.units import UNITS, find_unit

FACT_KEYS = (*SERIES_COLUMNS, "year", "unit")
_CHOICES = {
    "decimal": {"point": ".", "comma": ",", ".": ".", ",": ","},
    "fiscal_year": {"start": "start", "end": "end"},
    "period": {"year": "year"},
    "wrapped": {"start": "start", "end": "end", "no": "no"},
}
STATED_KEYS = (*FACT_KEYS, *_CHOICES, "encoding", "sheet")
_SYNONYMS = {"voltage": "voltage_kv"}


@dataclass
class Stated:
    facts: Facts = field(default_factory=dict)
    options: dict[str, str] = field(default_factory=dict)
    """How to read: decimal, fiscal_year, period, wrapped, encoding, sheet."""

    def __or__(self, other: "Stated") -> "Stated":
        return Stated(self.facts | other.facts, self.options | other.options)


def parse_stated(given: Mapping[str, Any], where: str = "--set ") -> Stated:
    options = {key: str(given[key]) for key in STATED_KEYS if key in given and key not in FACT_KEYS}
    for key in options.keys() & _CHOICES:
        choice = options[key].strip().lower()
        if choice not in _CHOICES[key]:
            hint = choices_hint(choice, filter(str.isalpha, _CHOICES[key]))
            raise UsageError(f"{where}{key}: {options[key]!r} is not a choice. {hint}")
        options[key] = _CHOICES[key][choice]
    if "encoding" in options:
        check_encoding(options["encoding"])
    facts = {key: value for key, value in given.items() if key not in options}
    return Stated(parse_facts(facts, where, STATED_KEYS), options)


def parse_facts(given: Mapping[str, Any], where: str, keys: Sequence[str]) -> Facts:
    facts: Facts = {}
    for key, value in given.items():
        key = _SYNONYMS.get(key, key)
        if key not in FACT_KEYS:
            raise UsageError(f"{where}{key!r} is not a key. {choices_hint(key, keys)}")
        try:
            facts |= _fact(key, own_text(str(value)))
        except UsageError as error:
            raise UsageError(f"{where}{key}: {error}") from None
    return facts


def _fact(key: str, text: str) -> Facts:
    if not text:
        if key in ("entity", "indicator", "year", "unit"):
            raise UsageError("the value is empty.")
        return {"events" if key == "basis" else key: ""}
    if key == "indicator":
        return {key: indicator_name(text)}
    if key == "unit":
        return {key: " ".join(map(_unit, text.split(",")))}
    if key == "basis":
        return basis_facts(canonical(key, text))
    if key in ("year", "voltage_kv"):
        value = year_fact(text) if key == "year" else voltage_fact(text)
        if not value:
            example = "a year, such as 2024" if key == "year" else "a voltage in kV, such as 220"
            raise UsageError(f"{text!r} is not {example}.")
        return {key: value}
    return {key: canonical(key, text)}


def _unit(text: str) -> str:
    if name := unit_fact(text):
        return name
    raise UsageError(f"{text!r} is not a unit. {choices_hint(text, UNITS)}")


def own_text(text: str) -> str:
    return unicodedata.normalize("NFC", text.strip("\0\ufeff\u200b").strip())


def unit_fact(text: str) -> str:
    unit = find_unit(text)
    return unit.name if unit else unit_in(text)


def year_fact(cell: Any) -> str:
    start = fiscal_start(cell)
    return f"{start}/" if start else str(parse_year(cell) or "")


def voltage_fact(text: str) -> str:
    digits = re.sub(r"(?i)\s*(?:kv|千伏)$", "", tidy(text))
    if digits.endswith("%"):
        return ""
    kv = parse_number(digits) or parse_number(digits, ",")
    return f"{kv:.15g}" if kv and 0 < kv < float("inf") else ""
