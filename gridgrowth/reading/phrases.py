"""What a piece of text says about a series: `220 kV 变压器可用系数/%` -> four facts."""

import re
from collections.abc import Iterator
from functools import cache, lru_cache

from gridgrowth.reading import words
from gridgrowth.reading.numbers import FISCAL_YEAR, fiscal_start, parse_year, tidy, without_footnote
from gridgrowth.vocabulary.indicators import INDICATORS
from gridgrowth.vocabulary.terms import ASSETS, ENTITIES, EVENTS, METHODS, SCOPES, Term
from gridgrowth.vocabulary.units import UNITS

Facts = dict[str, str]
"""A series column, `year` or `unit` -> its value, and besides:

method, events  the two halves of a basis
cause           planned or fault, which picks a variant of the indicator
name            text that is not ours: the user's own entity, asset or scope
left_out        why values under this text are not loaded
part            the part of a layout's sum
qualified       why a title makes its values something else than the indicator

`unit` lists every unit named, between spaces. A fiscal year is its first year and a slash.
"""
Found = list[tuple[str, str]]

_TOKEN = re.compile(r"[a-zà-öø-ÿ]+|\d+|[^\W_]|[%#]")
_LONGEST_PHRASE = 20
_VOLTAGE = re.compile(
    r"(?<![\d./、~-])(\d+(?:\.\d+)?)[\s-]*(?:kv(?![a-z])|千伏(?!安))(?!\s*(?:及|以|and|or|\+|[-~至]\s*\d))"
)
_YEAR = re.compile(r"(?:fy|cy)?(?<![\d.])(\d{4})(?![\d.]|\s*(?:兆瓦|mw|kv|千伏))")
_COLUMN_NUMBERS = re.compile(r"\(\d(?:\s*[+、,]\s*\d)*\)|\[\w{1,2}\]")
_GENERATOR = re.compile(
    r"(?:\d+\s*(?:兆瓦|MW)\s*等?级?)?(?:燃煤|燃气轮?|水电|火电|核电|风电|抽水蓄能)机组", re.I
)
_SIZES = {name for name, indicator in INDICATORS.items() if indicator.unit == "count"} & {
    name for name, indicator in INDICATORS.items() if indicator.better is None
}


def tokens(text: str) -> list[str]:
    return _TOKEN.findall(tidy(text).casefold())


def squash(text: str) -> str:
    """Letters and digits only, so that headers compare equal however they were typed."""
    return "".join(tokens(text))


def _spellings(term: Term) -> tuple[str, ...]:
    return term.name, term.en, term.zh, *term.spellings


@cache
def _phrases() -> dict[str, Found]:
    terms = {
        "unit": UNITS.values(),
        "entity": ENTITIES,
        "asset": ASSETS,
        "scope": SCOPES,
        "events": EVENTS,
        "indicator": INDICATORS.values(),
    }
    phrases = {
        squash(spelling): [(key, term.name)]
        for key, group in terms.items()
        for term in group
        for spelling in _spellings(term)
    }
    del phrases["all"]  # Too common a word to be a scope inside a sentence.
    for fact, spellings in words.QUALIFIERS.items():
        phrases |= {squash(spelling): [fact] for spelling in spellings}
    for (indicator, unit), spellings in words.COMPOUNDS.items():
        phrases |= {squash(s): [("indicator", indicator), ("unit", unit)] for s in spellings}
    for place in words.PROVINCES:
        phrases |= {place + end: [("entity", place + end)] for end in ("", "省", "市", "电网")}
    return phrases | {squash(filler): [] for filler in words.FILLERS}


@cache
def _roles() -> dict[str, str]:
    return {squash(word): role for role, group in words.ROLES.items() for word in group}


def role_of(header: str) -> str:
    """What a column with this header holds, or "" if the header does not say."""
    return _roles().get(squash(without_footnote(tidy(header))), "")


def phrase_length(pieces: list[str], start: int) -> int:
    """How many of the pieces, from `start`, make the longest known phrase; 0 if none."""
    for end in range(min(len(pieces), start + _LONGEST_PHRASE), start, -1):
        phrase = "".join(pieces[start:end])
        if phrase in _phrases():
            return end - start
    return 0


def scan(text: str) -> tuple[Found, str]:
    """Every fact in the text, in order, and the words that remain."""
    found: Found = [("asset", match) for match in _GENERATOR.findall(tidy(text))]
    text = _COLUMN_NUMBERS.sub(" ", _GENERATOR.sub(" ", without_footnote(tidy(text)))).casefold()
    found += [("voltage_kv", f"{float(kv):g}") for kv in _VOLTAGE.findall(text)]
    text = _VOLTAGE.sub(" ", text)
    for pattern, year_of in ((FISCAL_YEAR, _fiscal), (_YEAR, _calendar)):
        for match in list(pattern.finditer(text)):
            if year := year_of(match):
                found.append(("year", year))
                text = text.replace(match[0], " ", 1)
    pieces, at = tokens(text), 0
    rest: list[str] = []
    while at < len(pieces):
        length = phrase_length(pieces, at)
        facts = _phrases()["".join(pieces[at : at + length])] if length else []
        # "longer than 3 minutes" states no unit.
        quantity = bool(rest) and pieces[at - 1].isdigit() and [k for k, _ in facts] == ["unit"]
        if length and not quantity:
            found += facts
        else:
            rest += pieces[at : at + (length or 1)]
        at += length or 1
    return found, " ".join(rest)


def beside_entities(text: str) -> Iterator[str]:
    """The runs of unknown words that touch one of our entities: `油田电网` in `华北油田电网`."""
    for part in re.split(r"[^\w\s]|\d+|(?<=[一-龥])\s", text):
        pieces, at = tokens(part), 0
        run, touches = "", False
        while at < len(pieces):
            length = phrase_length(pieces, at)
            phrase = "".join(pieces[at : at + (length or 1)])
            if length:
                # 全国 is in no longer name.
                entity = phrase != "全国" and any(key == "entity" for key, _ in _phrases()[phrase])
                if run and (touches or entity):
                    yield run
                run, touches = "", entity
            else:
                run += phrase
            at += length or 1
        if run and touches:
            yield run


def _fiscal(match: re.Match[str]) -> str:
    start = fiscal_start(match[0])
    return f"{start}/" if start else ""


def _calendar(match: re.Match[str]) -> str:
    return str(parse_year(match[1]) or "")


def settle(found: Found) -> tuple[Facts, set[str]]:
    """One value for each key, and the keys that were given several."""
    values: dict[str, list[str]] = {}
    for key, value in dict.fromkeys(found):
        values.setdefault(key, []).append(value)
    if "indicator" in values:
        values["indicator"] = list(_most_specific(values["indicator"]))
    if set(values.get("events", ())) == {"with_major_events", "without_loss_of_supply"}:
        values["events"] = ["without_loss_of_supply"]
    if "unit" in values:
        values["unit"] = [" ".join(values["unit"])]
    if "derived" in values:
        values["derived"] = values["derived"][:1]
    facts = {key: given[0] for key, given in values.items() if len(given) == 1}
    return facts, set(values) - set(facts)


def _most_specific(names: list[str]) -> Iterator[str]:
    """`供电可靠率 RS-3` is RS-3, and `SAIDI, all customers` is no count of customers."""
    for name in names:
        others = [other for other in names if other != name]
        if name in _SIZES and set(others) - _SIZES:
            continue
        if not any(other.startswith(f"{name}_") or other.endswith(f"_{name}") for other in others):
            yield name


def label_facts(text: str) -> Facts:
    """What a header or a row label says. Text that is only partly ours is never half-read."""
    return dict(_label_facts(text))


@lru_cache(maxsize=4096)
def _label_facts(text: str) -> Facts:
    found, rest = scan(text)
    facts, clashes = settle(found)
    about_values = {"indicator", "year"} & {*facts, *clashes}
    if "derived" in facts and (about_values or not rest or not text.isascii()):
        return {"left_out": f"is {facts['derived']}"}
    if not rest and not clashes:
        return facts
    if about_values:
        return {"left_out": "is not understood"}
    name, bracket = re.fullmatch(r"(.*?)\s*([(（\[][^(（\[]*[)）\]])?", text, re.S).groups("")  # type: ignore[union-attr]
    unit = unit_in(bracket)
    return {"name": name, "unit": unit} if unit and name else {"name": text}


def unit_in(text: str) -> str:
    """The units that the text names, if it says nothing else."""
    found, rest = scan(text)
    facts, _ = settle(found)
    return facts["unit"] if not rest and set(facts) == {"unit"} else ""


def basis_facts(basis: str) -> Facts:
    """A stored basis as its method and its events."""
    for method in METHODS:
        if basis == method.name:
            return {"method": basis}
        events = basis.removeprefix(f"{method.name}_")
        if events != basis and any(events == term.name for term in EVENTS):
            return {"method": method.name, "events": events}
    return {"events": basis}


def names_a_place(text: str) -> bool:
    """A quick test, to spare scanning a hundred thousand names."""
    return text.casefold().startswith(_places())


@cache
def _places() -> tuple[str, ...]:
    return (*(s.casefold() for term in ENTITIES for s in _spellings(term)), *words.PROVINCES)
