"""The words of headers and titles that are not themselves terms of the vocabulary."""

import re
from collections.abc import Sequence

from gridgrowth.vocabulary.terms import spelled

ROLES = {
    "entity": spelled(
        "entity|utility|utility name|company|company name|operator|network operator|distributor"
        "|licensee|DNO|DSO|DNSP|EDB|state|province|country|region|area|city|district|county|feeder"
        "|grid|network|地区|区域|省份|省|省市|省区|省（区、市）|省/市|电网|公司|企业|单位名称|企业名称"
        "|公司名称|地区名称|城市名称|供电企业|供电单位|供电局|地市|国家|馈线"
    ),
    "entity_name": ("entity name",),
    "asset": spelled(
        "asset|asset type|asset class|equipment|equipment type|component|设施|设备"
        "|设施类型|设备类型"
        "|设施类别|设备类别|设施名称|设备名称|机组|机组类型|机组类别|机组分类"
    ),
    "voltage_kv": spelled(
        "voltage kv|voltage|voltage level|voltage level kv|kv"
        "|电压|电压等级|电压kv|电压等级kv|电压等级千伏"
    ),
    "scope": spelled("scope|feeder type|feeder category|口径|统计口径|范围|统计范围"),
    "basis": spelled("basis|统计基础|major events|major event days|MED|重大事件日"),
    "indicator": spelled("indicator|metric|measure|指标|指标名称|可靠性指标"),
    "year": spelled(
        "year|years|data year|calendar year|reporting year|fiscal year|financial year"
        "|regulatory year|FY|yr|年份|年度|年|统计年份|统计年度|jahr|année|año|ano|anno|år|jaar|rok"
    ),
    "value": spelled("value|values|obs value|数值|值|指标值|wert|valeur|valor"),
    "unit": spelled("unit|units|unit of measure|UOM|单位|计量单位|einheit|unité"),
    "label": spelled("name|category|type|item|class|index|period|名称|类别|类型|项目|分类|时间"),
    "period": spelled("month|quarter|week|月份|月|季度"),
    "skip": spelled(
        "no|#|row|rank|ranking|source|sources|note|notes|remark|remarks|comment|comments|序号|编号|排名"
        "|名次|备注|来源|数据来源|说明|第ti年|第t年|series id|load id|source file|source cell"
        "|archived file|original value|correction reason|unnamed 0"
    ),
}
"""What a column holds, by its header. `label` is a column whose cells must say what they are."""

_EVENTS = spelled(
    "MED|MEDs|major event|major events|major event day|major event days|exceptional events"
    "|重大事件|重大事件日|重大事件日后"
)
_WITH = spelled("with|w|including|include|includes|incl|inc|含|包含|包括|未剔除|未扣除")
_WITHOUT = spelled(
    "without|w/o|excluding|excl|exc|ex|minus|less|no|not including"
    "|exclude|excludes|do not include|does not include"
    "|剔除|不含|扣除|排除|不计|不包含|不包括"
)
_INCLUDED = spelled("included|are included")
_EXCLUDED = spelled("excluded|removed|are excluded|are not included|have been excluded|已剔除")
_PLANNED = [
    *(
        f"{kind} {what}"
        for kind in ("planned", "scheduled")
        for what in ("outages", "interruptions")
    ),
    *spelled("planned|计划停电|预安排停电"),
]


def _events(
    before: Sequence[str], after: Sequence[str], events: Sequence[str] = _EVENTS
) -> list[str]:
    return [
        *(f"{word} {event}" for word in before for event in events),
        *(f"{event} {word}" for word in after for event in events),
    ]


QUALIFIERS = {
    ("events", "with_major_events"): ["all events", *_events(_WITH, _INCLUDED)],
    ("events", "without_major_events"): _events(_WITHOUT, _EXCLUDED),
    ("events", "without_loss_of_supply"): spelled(
        "loss of supply removed|minus LOS|without LOS|minus loss of supply|excluding loss of supply"
    ),
    ("method", "ieee"): spelled("IEEE|IEEE standard|IEEE 1366"),
    ("method", "other"): spelled("other standard|other method|non-IEEE"),
    ("method", "any"): spelled("any standard|any method"),
    ("cause", "planned"): spelled("planned|scheduled|预安排|计划停电|预安排停电"),
    ("cause", "fault"): [
        *spelled("unplanned|unscheduled|fault|故障|故障停电|非计划|非计划停电"),
        *_events(_WITHOUT, _EXCLUDED, _PLANNED),
    ],
    ("cause", ""): _events(
        [word for word in _WITH if word not in ("with", "w")], _INCLUDED, _PLANNED
    ),
    ("derived", "a target or a forecast"): spelled(
        "target|targets|goal|forecast|forecasts|projected|predicted|budget|plan|limit|threshold"
        "|benchmark|目标|目标值|预测|预测值|规划|计划值|考核值|拟合值"
    ),
    ("derived", "a comparison"): spelled(
        "change|difference|diff|delta|variance|growth|increase|decrease|improvement|YoY|vs|rank"
        "|share|error|max|maximum|minimum|最大值|最小值|同比|环比|增减|增幅|降幅|增长|变化|比上年|较上年|百分点|排名|占比|误差|差值|上年|去年"
    ),
}

EVENT_ANSWERS = {
    **dict.fromkeys(spelled("with|included|including|含|包含"), "with_major_events"),
    **dict.fromkeys(spelled("without|excluded|excluding|不含|剔除"), "without_major_events"),
}
"""Enough in a column of bases, whose header has said what is included."""

COMPOUNDS = {
    ("saidi", "minutes"): spelled("CML|customer minutes lost|minutes lost per customer"),
    ("saidi", "hours"): spelled("停电时间 小时/户|停电时间 h/户"),
    ("saifi", "count"): spelled("停电次数 次/户|停电频率 次/户|interruptions per customer"),
    ("saifi", "per_100_customers"): spelled(
        "CI per 100 customers|customer interruptions per 100 customers"
    ),
}
"""Phrases that name an indicator and its unit at once."""

FILLERS = spelled(
    "of|the|in|and|for|by|per|index|indices|indicator|indicators|average|avg|annual|yearly|year"
    "|yr|customer|cust|interruption|per customer|per unit|value|values|actual|actuals"
    "|result|results"
    "|data|reliability|performance|duration|frequency|system|supply|total|overall|unit|ti|outages"
    "|的|其中|年|年度|全年|用户|平均|指标|可靠性|供电|单位|数值|实际|实际值|完成值|统计|结果|统计结果|系统|数据"
)

# Known as places, so that a title or a header can name one. They stay as written.
PROVINCES = spelled(
    "北京|天津|河北|山西|内蒙古|辽宁|吉林|黑龙江|上海|江苏|浙江|安徽|福建|江西|山东|河南|湖北|湖南|广东"
    "|广西|海南|重庆|四川|贵州|云南|西藏|陕西|甘肃|青海|宁夏|新疆"
)

PLACE_HEADERS = (
    spelled("country|国家"),
    spelled("region|区域"),
    spelled("state|province|省份|省|省市|省区|省区市"),
    spelled("地区|地区名称"),
    spelled("city|城市|城市名称|地市"),
)
"""Headers of places, from the widest. Any other header of entities is taken to be narrower."""
WHOLE_YEAR = re.compile(r"annual|(?:full |whole )?year|FY|total|all|全年|年度?|1[-~至]12月", re.I)
PART_YEAR = re.compile(
    r"Q[1-4]|H[12]|第?[1-4一二三四]季度|[上下]半年|[\d一二三四五六七八九十~至-]+月份?"
    r"|jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?"
    r"|sep(?:t|tember)?|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?",
    re.I,
)

TOTAL = re.compile(
    r"(?:grand |sub-?)?totals?:?|sum|overall|all|[合总小共]\s*计:?|综合|全部|总体", re.I
)
WHOLE = {"scope": "all", "voltage_kv": ""}
"""What a total is, among scopes and among voltages."""
NOTE = re.compile(
    r"备?注\s*[\d:]|说明\s*:|(?:资料|数据)?来源\s*:"
    r"|(?:foot)?notes?\s*\d*\s*[:.]|(?:data )?sources?\s*:"
    r"|[*†‡]+\s*[^*†‡\s]|#\s"
    r"|(?:exported|printed|generated|updated|published|created)\b|(?:制表|导出|打印)",
    re.I,
)
PAGE_BREAK = re.compile(
    r"\W*(?:续表.*|.*\(续\)|.*\b(?:continued|cont'?d)\b.*|page \d+.*|第\s*\d+\s*页.*|\d{1,3})\W*",
    re.I,
)
TABLE_NUMBER = re.compile(
    r"^\W*(?:续?附?表|table|tab\.)\s*[a-z]?\d{1,3}(?!\d)(?:[-.]\d{1,3}(?!\d))*", re.I
)
NAME_MARK = re.compile(r"(?<=\S)\s*(?:[*＊†‡¹²³⁰⁴-⁹]+|[①-⑳]|\[\w{1,2}\]|[(（]注\d*[)）])$")
IDENTIFIER = re.compile(r"(?:[\s_](?:id|code|number|no\.?)|^id|^code|编号|代码|编码)$", re.I)
DITTO = ("〃", "同上", '"', "ditto")
VOLTAGE_BAND = re.compile(
    r"\d.*(?:及|以|and|or|\+|[-~/、至(]\s*\d)|[<>≤≥]|^(?:[LMH]V|EHV|[高中低]压)$", re.I
)
