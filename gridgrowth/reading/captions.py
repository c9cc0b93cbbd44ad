"""What the text around a table says: its titles and its sheet's name."""

import re
from collections.abc import Sequence

from gridgrowth.reading import words
from gridgrowth.reading.numbers import tidy
from gridgrowth.reading.phrases import (
    Facts,
    beside_entities,
    label_facts,
    role_of,
    scan,
    settle,
    unit_in,
)
from gridgrowth.reading.stated import year_fact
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
_BESIDE_A_PLACE = re.compile(
    r"(?:[各分]|所属|下属|主要|重点|部分|历|近.?|范围|境?内|全?省|市|区|县|级|地区?|区域|公司|企业"
    r"|电网|电力|配电网?|[输变发配]+电|设[施备]|机组|线路|情况|汇总|一览|报告|表|附件|续|停电|运行|[及与和年度]"
    r"|national(?:wide)?|nationwide|mainland|regional|regions|provinces|provincial|cities|major|main"
    r"|power|electric(?:ity)?|distribution|transmission|equipment|statistics|report|yearbook|summary"
    r"|outage|trends?|across|within|at|on|from|to|is|are|s|excl[a-z]*|incl[a-z]*|with(?:out)?)*"
)
_CHANGE = re.compile(
    r"同比|环比|[比较]上年|增减|增幅|降幅|增长率|变化[量率值幅]|[提下上][升降高](?:幅度|量|值)|百分点|差值|占比"
    r"|\b(?:YoY|year.on.year|(?<!climate )change|difference|percentage points|share of"
    r"|(?:increase|decrease|reduction|improvement) in)\b",
    re.I,
)
_AS_WELL = re.compile(
    r"(?:\b(?:and|with)|[&与和及、含])\s*(?:its|their|the|annual|其|%)?\s*$", re.I
)
_CAUSE_AS_WELL = re.compile(r"(?:\band |[与和及、])(?:(?:un)?planned|fault|故障|预安排)", re.I)
# A document's paragraph above a table tells of changes and causes without being its title.
_NARRATIVE = re.compile(r"。|\d\.\d+\s*(?:%|小时|分钟|次|个|min|hours)|^.{200}")
# A word restricts only right before these: Winter Park and Industrial Power are utilities.
_RESTRICTED = (
    r"(?=[\s-]*(?:(?:customer|consumer|feeder|network)s?\b|only\b|[SC]AI[DF]I|ASAI|CML"
    r"|[用客]户|供电可靠|平均停电))"
)
# Medium voltage is not among them: the usual indices are counted there.
_CUSTOMER_CLASS = (
    r"(?:\b(?:residential|domestic|household|commercial|industrial|agricultural|transmission"
    r"|(?:low|high)[\s-]voltage|[LH]V|CBD|(?:long|short)[\s-]rural|rural[\s-](?:long|short)"
    r"|worst[\s-](?:served|performing))\b|[低高]压|居民|[工商农]业|重要|专变|公变)"
)
_SOME_CUSTOMERS = re.compile(_CUSTOMER_CLASS + _RESTRICTED, re.I)
_SEVERAL_CLASSES = re.compile(
    rf"(?:\b(?:and|or|vs|incl\w*)\.?|[&/与和及、含括高中])\s*{_CUSTOMER_CLASS}"
    rf"|{_CUSTOMER_CLASS}\w*(?:\s\w+)?\s*(?:\band\b|[&与和及、])\s*(?:non|all|total|非|中压|全部)",
    re.I,
)
_SOME_MONTHS = re.compile(
    rf"(?:\b(?:summer|winter)|[夏冬]季|度[夏冬]|汛期)(?:期间)?{_RESTRICTED}"
    r"|季度|半年|月度|(?<![\d年])(?!1[-–—~至]12)\d+[-–—~至]+\d+月|年(?!1[-–—~至]12)[\d–—~至-]+月(?!.*[发出编制])"
    r"|\b(?:[QH][1-4]|quarter(?:ly)?|monthly|half.year|(?:first|second) half|YTD)\b",
    re.I,
)
_CAUSED = re.compile(
    r"\b(?:caused by|due to|attribut\w+ to|resulting from)\b|导致|造成|引起"
    r"|\b(?:vegetation|lightning|wildlife|(?:weather|storm|tree).related)\b|外力破坏|雷击|树障",
    re.I,
)
_SOME_OUTAGES = re.compile(
    r"(?:excl|without|except|not incl|non-|不[含计包]|[剔扣]除).{0,30}"
    r"(?:outage|interruption|event|storm|weather|hurricane|typhoon|transmission|upstream"
    r"|force majeure|停电|限电|故障|事件|灾害|天气|台风|外部|不可抗力)",
    re.I,
)
# Every SAIDI leaves these out.
_MOMENTARY = re.compile(r"momentary|short|\d\s*(?:min|sec|分钟|秒)|短时|瞬时", re.I)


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
    if reason := _qualification(line, facts):
        facts["qualified"] = f"stands under {line!r}, which {reason}"
    if "entity" in facts and not all(map(_BESIDE_A_PLACE.fullmatch, beside_entities(line))):
        del facts["entity"]
    if _PART_YEAR.search(_DATE.sub(" ", line)):
        facts.pop("year", None)
    if _ORGANISATION.search(re.sub(r"[各分] (?:[省市县] ?)+|[各分] 公 司", "", rest)):
        facts.pop("entity", None)
    if _EXCEPTION.search(rest):
        for key in ("cause", "scope", "asset", "voltage_kv"):
            facts.pop(key, None)
    if _CAUSE_AS_WELL.search(line):
        facts.pop("cause", None)
    if rest and "indicator" in facts and facts["indicator"] in ("customers", "units"):
        del facts["indicator"]
    return facts


def _qualification(line: str, facts: Facts) -> str:
    """How a title makes the values under it something else than the indicator of a whole year."""
    if _NARRATIVE.search(words.TABLE_NUMBER.sub("", line)):
        return ""
    if (change := _CHANGE.search(line)) and not _AS_WELL.search(line[: change.start()]):
        return "is a change or a share"
    names_table = "indicator" in facts or not re.search(r"(?i)report|bulletin|power|报", line)
    if names_table and _SOME_MONTHS.search(_DATE.sub(" ", line).replace(" 月", "月")):
        return "is about part of a year"
    one_class = _SOME_CUSTOMERS.search(line) and not _SEVERAL_CLASSES.search(line)
    if one_class and names_table and "voltage_kv" not in facts:
        return "is about some customers only"
    return "is about some outages only" if unknown_restriction(line) else ""


def unknown_restriction(line: str) -> bool:
    """`caused by vegetation` or `excluding storms`, for which we have no indicator or basis."""
    found, rest = scan(line)
    if _EXCEPTION.search(rest):
        return bool(_SOME_OUTAGES.search(line)) and not _MOMENTARY.search(line)
    understood = any(key in ("cause", "events") for key, _ in found)
    return bool(_CAUSED.search(line)) and not understood and not re.search("(?i)incl|含|包括", line)


def _declaration(line: str) -> Facts:
    """`Utility: Acme Power`, `单位：某供电公司`."""
    key, _, value = (part.strip() for part in line.partition(":"))
    role = role_of(key) if value else ""
    if role == "unit" and (unit := unit_in(value)):
        return {"unit": unit}
    if role == "unit" and re.fullmatch(r"\w+(?:公司|局|电网)", value):
        role = "entity"
    return {role: canonical(role, value)} if role in ("entity", "asset", "scope") else {}


def sheet_name_facts(name: str) -> Facts:
    """As a title, but a name that says nothing else may be the entity of its sheet."""
    if year := year_fact(name):
        return {"year": year}
    if re.fullmatch(
        r"(?:sheet|table|tabelle|feuil|hoja|page|data|工作表|表)?\s*[\d.-]{0,3}", name, re.I
    ):
        return {}
    return title_facts([name]) or {k: v for k, v in label_facts(name).items() if k == "name"}
