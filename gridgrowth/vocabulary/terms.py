"""The entities, assets, scopes and bases that have a name of ours. Other text stays as typed."""

import re
import unicodedata
from dataclasses import dataclass
from functools import cache
from typing import Literal

Language = Literal["en", "zh"]


@dataclass(frozen=True)
class Term:
    name: str
    en: str
    zh: str
    spellings: tuple[str, ...] = ()

    def label(self, lang: Language) -> str:
        return self.zh if lang == "zh" else self.en


ENTITIES = (
    Term("china", "China", "全国", ("中国",)),
    Term("state_grid", "State Grid", "国家电网公司", ("国家电网", "国网")),
    Term("north_china", "North China", "华北", ("华北区域电网", "华北电网")),
    Term("northeast_china", "Northeast China", "东北", ("东北区域电网", "东北电网")),
    Term("east_china", "East China", "华东", ("华东区域电网", "华东电网")),
    Term("central_china", "Central China", "华中", ("华中区域电网", "华中电网")),
    Term("northwest_china", "Northwest China", "西北", ("西北区域电网", "西北电网")),
    Term("south_china", "South China", "南方", ("南方区域电网", "南方电网")),
)

ASSETS = (
    Term("supply", "Supply", "供电"),
    Term("transformer", "Transformer", "变压器"),
    Term("circuit_breaker", "Circuit breaker", "断路器"),
    Term("arrester", "Arrester", "避雷器"),
    Term("current_transformer", "Current transformer", "电流互感器"),
    Term("overhead_line", "Overhead line", "架空线路"),
)

SCOPES = (
    Term("all", "All areas", "全口径"),
    Term("urban", "Urban", "城市"),
    Term("urban_grid", "Urban grid", "城网"),
    Term("rural_grid", "Rural grid", "农网"),
)

BASES = (
    Term("with_major_events", "With major events", "含重大事件日"),
    Term("without_major_events", "Without major events", "剔除重大事件日"),
    Term("ieee_with_major_events", "IEEE, with major events", "IEEE 含重大事件日"),
    Term("ieee_without_major_events", "IEEE, without major events", "IEEE 剔除重大事件日"),
    Term("ieee_without_loss_of_supply", "IEEE, without loss of supply", "IEEE 剔除上级停电"),
    Term("other_with_major_events", "Other method, with major events", "其他标准 含重大事件日"),
    Term(
        "other_without_major_events",
        "Other method, without major events",
        "其他标准 剔除重大事件日",
    ),
)

TERMS = {"entity": ENTITIES, "asset": ASSETS, "scope": SCOPES, "basis": BASES}


def fold(text: str) -> str:
    """Text with letter case, width, spaces and joining marks taken out, for comparing."""
    return re.sub(r"[\s_\-]+", "", unicodedata.normalize("NFKC", text).casefold())


@cache
def _by_spelling(column: str) -> dict[str, Term]:
    return {
        fold(spelling): term
        for term in TERMS[column]
        for spelling in (term.name, term.en, term.zh, *term.spellings)
    }


def canonical(column: str, text: str) -> str:
    """Our name for `text` in a series column, or the text itself where we have none."""
    term = _by_spelling(column).get(fold(text))
    return term.name if term else text


def term_label(column: str, name: str, lang: Language) -> str:
    term = _by_spelling(column).get(fold(name))
    return term.label(lang) if term else name
