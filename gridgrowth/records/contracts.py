"""Each kind of record, declared once: its columns, the headers they go by, and their checks.

A check's `error` completes the sentence "customers -3 ...".
"""

from typing import Literal

import pandera.pandas as pa

Kind = Literal["number", "share", "power", "duration", "time", "label", "id"]
"""How cells are read. A label is text with few distinct values, an id is text with many."""

_NOT_NEGATIVE = pa.Check.ge(0, error="is negative")
_POSITIVE = pa.Check.gt(0, error="is not above 0")
_WHOLE = pa.Check(lambda values: values.round() == values, error="is not a whole number")
_AT_MOST_ALL = pa.Check.le(1, error="is above 1. Write a percentage with its % sign")
_COUNT = (_NOT_NEGATIVE, _WHOLE)


def _column(
    kind: Kind,
    spellings: str,
    *checks: pa.Check,
    required: bool = False,
    blank: bool = False,
    day_spellings: str = "",
) -> pa.Column:
    """`day_spellings` name a column of dates that goes with a column of clock times."""
    metadata = {
        "kind": kind,
        "spellings": spellings.split(", "),
        "day_spellings": day_spellings.split(", ") if day_spellings else [],
    }
    return pa.Column(checks=list(checks), required=required, nullable=blank, metadata=metadata)


_ENTITY = _column("label", "utility, company, 单位, 单位名称, 供电单位, 企业, 企业名称", blank=True)
_DURATION = _column(
    "duration",
    "outage duration, minutes, hours, 时长, 持续时间, 停电时长, 停电时间, 停电持续时间, 停运时长",
    _NOT_NEGATIVE,
    blank=True,
)
_START = _column(
    "time",
    "start time, started, started at, begin, began, from, time off, outage start, "
    "开始, 开始时间, 起始时间, 停电时间, 停电开始时间, 停电起始时间, 状态起始时间, 停运时间",
    required=True,
    blank=True,
    day_spellings="start date, date, date off, 日期, 开始日期, 起始日期, 停电日期",
)
_END = _column(
    "time",
    "end time, ended, ended at, finish, to, restored, restored at, time on, outage end, 结束, "
    "结束时间, 终止时间, 复电时间, 送电时间, 恢复时间, 停电结束时间, 停电终止时间, 状态终止时间",
    blank=True,
    day_spellings="end date, date on, 结束日期, 终止日期, 复电日期",
)

OUTAGES = pa.DataFrameSchema(
    {
        "start": _START,
        "end": _END,
        "duration": _DURATION,
        "customers": _column(
            "number",
            "customers affected, customers interrupted, affected customers, customers out, "
            "用户数, 户数, 停电户数, 停电用户数, 影响户数, 影响用户数",
            *_COUNT,
        ),
        "entity": _ENTITY,
        "outage_type": _column("label", "planned, 停电性质, 停电类型, 停电类别", blank=True),
        "cause": _column("label", "reason, 原因, 停电原因, 责任原因", blank=True),
        "customer_id": _column("id", "customer no, 用户编号, 用户编码, 户号", blank=True),
    },
    name="an outage log",
)

CUSTOMERS = pa.DataFrameSchema(
    {
        "entity": _ENTITY,
        "year": _column("number", "年, 年份, 年度", _WHOLE),
        "customers": _column(
            "number",
            "customers served, served, value, 用户数, 总用户数, 用户总数, 等效总用户数",
            _POSITIVE,
            required=True,
        ),
        "indicator": _column("label", "指标"),
    },
    name="a table of customers served",
)

UNIT_LIST = pa.DataFrameSchema(
    {
        "unit": _column(
            "label",
            "unit id, unit name, equipment, equipment id, device, component, "
            "设备, 设备编号, 设备名称, 机组, 机组编号, 机组名称",
            required=True,
        ),
        "entity": _ENTITY,
        "asset": _column("label", "asset type, equipment type, 设备类型, 设施类型", blank=True),
        "voltage_kv": _column("number", "voltage, kv, 电压, 电压等级", _POSITIVE, blank=True),
    },
    name="a list of units",
)

STATES = pa.DataFrameSchema(
    {
        **UNIT_LIST.columns,
        "state": _column("label", "status, 状态, 状态分类, 事件状态", required=True, blank=True),
        "start": _START,
        "end": _END,
        "duration": _DURATION,
    },
    name="a state log",
)

LIVES = pa.DataFrameSchema(
    {
        "time": _column(
            "number",
            "t, age, life, end, to, time to failure, failure time, minute, minutes, hours, days, "
            "years, cycles, 时间, 寿命, 失效时间, 故障时间",
            _NOT_NEGATIVE,
            required=True,
        ),
        "start": _column("number", "from, 起始时间", _NOT_NEGATIVE),
        "failed": _column("label", "status, event, 状态, 是否失效"),
        "censored": _column("label", "survived, suspended, 是否删失, 是否截尾"),
        "count": _column("number", "quantity, n, 数量", *_COUNT),
        "failures": _column("number", "失效数, 故障数", *_COUNT, blank=True),
        "cumulative_failures": _column("number", "cumulative, 累计失效数, 累计故障数", *_COUNT),
        "survivors": _column("number", "surviving, working, 存活数, 残存数", *_COUNT, blank=True),
        "withdrawn": _column("number", "suspensions, 删失数, 撤出数", *_COUNT, blank=True),
    },
    name="a table of lives",
)

GENERATING_UNITS = pa.DataFrameSchema(
    {
        "capacity_mw": _column("power", "capacity, 容量, 装机容量", _NOT_NEGATIVE, required=True),
        "forced_outage_rate": _column(
            "share", "for, 强迫停运率", _NOT_NEGATIVE, _AT_MOST_ALL, required=True
        ),
        "count": _column(
            "number", "units, number, number of units, n, quantity, 台数, 数量", *_COUNT, blank=True
        ),
    },
    name="a table of generating units",
)

LOADS = pa.DataFrameSchema(
    {"load_mw": _column("power", "load, demand, peak load, 负荷", _NOT_NEGATIVE, required=True)},
    name="a table of loads",
)

OPTIONS = pa.DataFrameSchema(
    {
        "option": _column("label", "name, 方案, 方案名称"),
        "reliability": _column(
            "share",
            "service reliability, availability, asai, 可靠率, 供电可靠率, 可用系数",
            _NOT_NEGATIVE,
            _AT_MOST_ALL,
            required=True,
        ),
        "yearly_cost": _column(
            "number", "annual cost, cost, 年费用, 年成本", _NOT_NEGATIVE, required=True
        ),
    },
    name="a table of options",
)
