"""What a user states about a log. Options, keywords and a source rule's `set` are the same."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from numbers import Real
from typing import Any
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from gridgrowth.errors import UsageError, choices_hint
from gridgrowth.records.cells import stated_number
from gridgrowth.records.columns import Hints
from gridgrowth.records.coverage import Period
from gridgrowth.records.sheets import Source

_SHARED_KEYS = "entity scope since until timezone columns date_order duration_unit encoding"
KEYS = {
    "outages": ["customers", "sustained_minutes", "planned", *_SHARED_KEYS.split()],
    "states": ["units", "asset", "voltage_kv", "states", *_SHARED_KEYS.split()],
}


@dataclass(frozen=True)
class Stated:
    entity: str | None
    scope: str
    period: Period
    zone: ZoneInfo | None
    hints: Hints
    customers: float | Source | None
    sustained_minutes: float
    planned: list[str]
    units: float | Source | None
    asset: str
    voltage_kv: float | None
    states: dict[str, str]

    @classmethod
    def of(cls, kind: str, given: Mapping[str, Any]) -> "Stated":
        for key in given.keys() - KEYS[kind]:
            raise UsageError(
                f"{key!r} cannot be stated for {kind}. {choices_hint(key, KEYS[kind])}"
            )
        get = {key: value for key, value in given.items() if value is not None}.get
        kv = get("voltage_kv")
        return cls(
            entity=str(get("entity", "")).strip() or None,
            scope=get("scope", ""),
            period=Period.stated(get("since"), get("until")),
            zone=_zone(get("timezone")),
            hints=Hints(
                _pairs("--column", get("columns", {})),
                get("date_order"),
                get("duration_unit"),
                get("encoding"),
            ),
            customers=_size_or_table("--customers", get("customers")),
            sustained_minutes=stated_number("--sustained-minutes", get("sustained_minutes", 5)),
            planned=_items(get("planned", ())),
            units=_size_or_table("--units", get("units")),
            asset=get("asset", ""),
            voltage_kv=None if kv is None else _positive("--voltage-kv", kv),
            states=_pairs("--state", get("states", {})),
        )


def for_set(message: str) -> str:
    """A message about the commands' options, for someone who states them with --set."""

    def reworded(option: re.Match[str]) -> str:
        key = option[1].replace("-", "_")
        for known in {key, f"{key}s"} & {*KEYS["outages"], *KEYS["states"]}:
            return f"--set {known}={option[2] or 'VALUE'}"
        return option[0]

    return re.sub(r"--([a-z-]+)(?: (dmy|minutes|hours|N\b|\w+=\w+))?", reworded, message)


def _items(given: str | Iterable[str]) -> list[str]:
    """A list, or one text with commas between the items."""
    items = re.split("[,，]", given) if isinstance(given, str) else given
    return [item.strip() for item in items if item.strip()]


def _pairs(option: str, given: str | Iterable[str] | Mapping[str, str]) -> dict[str, str]:
    if isinstance(given, Mapping):
        return {str(key): value for key, value in given.items()}
    pairs = [item.partition("=") for item in _items(given)]
    for key, _, value in pairs:
        if not key or not value:
            raise UsageError(f"{option} takes two names with = between them, not {key!r}.")
    return {key.strip(): value.strip() for key, _, value in pairs}


def _size_or_table(option: str, given: Any) -> float | Source | None:
    is_number = isinstance(given, str | Real) and re.fullmatch(r"[-+\d.,e ]+|nan|inf", str(given))
    return _positive(option, given) if is_number else given


def _positive(option: str, given: float | str) -> float:
    if number := stated_number(option, given):
        return number
    raise UsageError(f"{option} must be above 0.")


def _zone(name: str | None) -> ZoneInfo | None:
    try:
        return ZoneInfo(name) if name else None
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise UsageError(f"--timezone {name!r} is not a zone such as Asia/Shanghai.") from None
