"""Layout files: a description of a publisher's tables, in TOML."""

import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from gridgrowth.errors import InputError, Problem, UsageError, choices_hint
from gridgrowth.reading import words
from gridgrowth.reading.formats.decoding import decode
from gridgrowth.reading.numbers import tidy
from gridgrowth.reading.phrases import Facts, squash
from gridgrowth.reading.stated import FACT_KEYS, Stated, parse_facts, parse_stated
from gridgrowth.vocabulary.indicators import find_indicator
from gridgrowth.vocabulary.terms import fold

_FOLDER = Path(__file__).with_name("layouts")
_TYPES: dict[str, tuple[type, Any, str]] = {
    "description": (str, None, "text in quotes"),
    "credit": (str, None, "text in quotes"),
    "detect": (list, str, 'a list of headers, such as ["Licensee"]'),
    "sheets": (list, str, 'a list of names, such as ["Data*"]'),
    "skip_sheets": (list, str, 'a list of names, such as ["Notes"]'),
    "header_rows": (list, int, "a list of row numbers, such as [3, 4]"),
    "skip_rows": (list, int | str, 'a list of row numbers or labels, such as [5, "Total*"]'),
    "keep_rows": (list, str, 'a list of labels, such as ["SAIDI*"]'),
    "skip_columns": (list, str, 'a list of headers, such as ["Budget*"]'),
    "missing": (list, str, 'a list of marks, such as ["x"]'),
    "entity": (str, None, 'a pattern, such as "{Company}-{Area}"'),
    "set": (dict, str | int | float, "a table of --set keys"),
    "columns": (dict, str, 'a table of lines such as "Licensee" = "entity"'),
    "labels": (dict, dict | str, 'a table of lines such as "DEC" = { indicator = "saidi" }'),
    "aliases": (dict, str, 'a table of lines such as "Old name" = "New name"'),
    "sums": (list, dict, "tables, each headed [[sums]]"),
}


@dataclass(frozen=True)
class Sum:
    parts: list[str]
    missing_is_zero: bool


@dataclass
class Layout:
    """The empty layout leaves everything to the reader."""

    name: str = ""
    credit: str = ""
    detect: list[str] = field(default_factory=list)
    sheets: list[str] = field(default_factory=list)
    skip_sheets: list[str] = field(default_factory=list)
    header_rows: list[int] = field(default_factory=list)
    skip_rows: list[int | str] = field(default_factory=list)
    keep_rows: list[str] = field(default_factory=list)
    skip_columns: list[str] = field(default_factory=list)
    missing: list[str] = field(default_factory=list)
    entity: str = ""
    stated: Stated = field(default_factory=Stated)
    columns: dict[str, str] = field(default_factory=dict)
    labels: dict[str, Facts] = field(default_factory=dict)
    aliases: dict[str, str] = field(default_factory=dict)
    sums: list[Sum] = field(default_factory=list)
    uses: dict[str, list[Facts]] = field(default_factory=dict)
    """For a part, each thing that its values are: the first is what its label says."""

    @cached_property
    def entity_headers(self) -> list[str]:
        return re.findall(r"\{([^{}]+)\}", self.entity)

    def role(self, header: str) -> str:
        if matches(header, self.skip_columns):
            return "skip"
        part = any(header_key(header) == header_key(name) for name in self.entity_headers)
        return self.columns.get(header_key(header), "entity_part" if part else "")

    def label(self, *texts: str) -> Facts | None:
        """What the layout says of one label, or of a header under others."""
        said = self.labels.get(">".join(map(header_key, texts))) if self.labels else None
        return None if said is None else dict(said)

    def alias(self, name: str) -> str:
        return self.aliases.get(fold(name), name) if self.aliases else name


def header_key(text: str) -> str:
    return squash(text) or tidy(text)


def _label_key(text: str) -> str:
    """Of one header, or of several stacked as `Upper > Lower`."""
    return ">".join(map(header_key, text.split(" > ")))


def matches(text: str, patterns: list[str]) -> bool:
    """Whatever the case and spacing. `*` stands for any characters."""
    return any(fnmatchcase(fold(text), fold(p).replace("[", "[[]")) for p in patterns)


def built_in_layouts() -> list[str]:
    return sorted(path.stem for path in _FOLDER.glob("*.toml"))


@cache
def built_in(name: str) -> Layout:
    return _load(_FOLDER / f"{name}.toml", name)


def find_layout(given: str | Path) -> Layout:
    for name in built_in_layouts():
        if isinstance(given, str) and fold(given) == fold(name):
            return built_in(name)
    if not Path(given).is_file():
        hint = choices_hint(str(given), built_in_layouts())
        raise UsageError(f"{str(given)!r} is neither a layout file nor a built-in layout. {hint}")
    return _load(Path(given), Path(given).name)


def _load(path: Path, name: str) -> Layout:
    try:
        content = tomllib.loads(decode(path.read_bytes(), path.name)[0])
        if faults := [fault for key, value in content.items() if (fault := _fault(key, value))]:
            raise InputError([Problem(path.name, "", fault) for fault in faults], "")
        return _build(content, name)
    except tomllib.TOMLDecodeError as error:
        hint = "Put headers and text in double quotes."
        raise UsageError(f"{path.name}: the layout is not valid TOML: {error}.\n{hint}") from None
    except InputError as error:
        raise UsageError(str(error)) from None
    except UsageError as error:
        raise UsageError(f"{path.name}: {error}") from None


def _fault(key: str, value: Any) -> str:
    if key not in _TYPES:
        return f"{key!r} is not a key of a layout. {choices_hint(key, _TYPES)}"
    outer, inner, wanted = _TYPES[key]
    items = value.values() if isinstance(value, dict) else value
    right = isinstance(value, outer) and (not inner or all(isinstance(i, inner) for i in items))
    if right and key.endswith("_rows"):
        right = all(isinstance(item, str) or item >= 1 for item in value)
    return "" if right else f"{key} must be {wanted}."


def _build(content: dict[str, Any], name: str) -> Layout:
    simple = {key: value for key, value in content.items() if _TYPES[key][0] is not dict}
    layout = Layout(name, **{k: v for k, v in simple.items() if k not in ("description", "sums")})
    if layout.entity and not layout.entity_headers:
        raise UsageError("entity must name a {Header}. Put a fixed entity under [set].")
    layout.stated = parse_stated(content.get("set", {}), "[set] ")
    layout.aliases = {fold(old): new for old, new in content.get("aliases", {}).items()}
    for header, role in content.get("columns", {}).items():
        if role not in words.ROLES:
            hint = f"{choices_hint(role, words.ROLES)} A column of values goes under [labels]."
            raise UsageError(f"[columns] {header!r}: {role!r} is not a kind of column. {hint}")
        layout.columns[header_key(header)] = role
    for text, meaning in content.get("labels", {}).items():
        layout.labels[_label_key(text)] = _meaning(text, meaning)
    own = dict(layout.labels)
    for entry in content.get("sums", []):
        _add_sum(layout, dict(entry), own)
    return layout


def _meaning(text: str, meaning: str | Mapping[str, Any]) -> Facts:
    if meaning == "skip":
        return {"skip": "yes"}
    if isinstance(meaning, str):
        if not find_indicator(meaning) and meaning in words.ROLES:
            raise UsageError(f"[labels] {text!r}: a column of {meaning} goes under [columns].")
        meaning = {"indicator": meaning}
    return parse_facts(meaning, f"[labels] {text!r}: ", FACT_KEYS)


def _add_sum(layout: Layout, entry: dict[str, Any], labels: dict[str, Facts]) -> None:
    parts, missing = entry.pop("parts", None), entry.pop("missing", "refuse")
    if not (isinstance(parts, list) and parts and all(isinstance(part, str) for part in parts)):
        raise UsageError('[[sums]] needs parts, such as parts = ["Storms", "Equipment"].')
    if missing not in ("refuse", "zero"):
        raise UsageError(f"[[sums]] missing: {choices_hint(str(missing), ('refuse', 'zero'))}")
    facts = parse_facts(entry, "[[sums]] ", (*FACT_KEYS, "parts", "missing"))
    keys = [_label_key(part) for part in parts]
    for index, (part, key) in enumerate(zip(parts, keys, strict=True)):
        if key in keys[:index]:
            raise UsageError(f"[[sums]]: {part!r} is listed twice in one sum.")
        own = labels.get(key, {})
        # A part that is an indicator of its own is also loaded as that.
        alone = "indicator" in own and own["indicator"] != facts.get("indicator", own["indicator"])
        use = facts | own | {"part": f"{len(layout.sums)} {index}"}
        if alone:
            use["indicator"] = facts["indicator"]
        if "part" not in layout.labels.get(key, {}):
            layout.labels[key] = use
            layout.uses[use["part"]] = [use, facts | own] if alone else [use]
        elif any(use.get(k) != layout.labels[key].get(k) for k in ("entity", "year")):
            raise UsageError(f"[[sums]]: the sums that share {part!r} differ in entity or year.")
        else:
            layout.uses[layout.labels[key]["part"]].append(use)
    layout.sums.append(Sum(parts, missing == "zero"))
