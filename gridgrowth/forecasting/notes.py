"""What a reader must be told about a forecast, a backtest or a target, in English or Chinese."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from gridgrowth.vocabulary.terms import Language

_SENTENCES = {
    "too_short": (
        "Not forecast: the series has too few usable years for this model.",
        "未预测：可用年份少于该模型所需。",
    ),
    "no_rate": (
        "Not forecast: this model needs a rate, which the indicator does not give.",
        "未预测：该模型需要可靠率或可用系数，此指标不适用。",
    ),
    "only_limits": (
        "Every year is at zero or 100%: the last is repeated, and its uncertainty is unknown.",
        "各年均为零或 100%：沿用最新值，其不确定性无法估计。",
    ),
    "short": (
        "Fewer than four usable years: the interval rests mostly on the pool and the defaults.",
        "可用年份不足四个：区间主要取决于同组序列和默认假设。",
    ),
    "perfect_years": (
        "Years with no outage enter as the chance of another such year.",
        "无停电（停运）的年份按其再次出现的概率计入。",
    ),
    "left_out": (
        "Years at zero or 100% were left out, having no logarithm.",
        "数值为零或 100% 的年份没有对数，已剔除。",
    ),
    "no_interval": (
        "The model gives no complete interval from these years.",
        "该模型无法由这些年份给出完整的区间。",
    ),
    "impossible": (
        "The forecast is outside the possible range, and is shown as computed.",
        "预测值超出可能范围，按计算结果原样列出。",
    ),
    "impossible_interval": (
        "The interval reaches outside the possible range.",
        "预测区间超出可能范围。",
    ),
    "polynomial": (
        "A polynomial cannot extrapolate: do not rely on this forecast.",
        "多项式不能外推，请勿依赖此预测。",
    ),
    "untested": (
        "Not tested: a backtest needs six usable years and a later one.",
        "未回测：回测需要六个可用年份及其后的至少一个年份。",
    ),
    "partly_scored": (
        "The log error leaves out forecasts and outcomes that are impossible, zero or 100%.",
        "对数误差未计入超出可能范围、为零或为 100% 的预测值和实际值。",
    ),
    "year_missing": (
        "The target year has passed, but the series has no value for it.",
        "目标年已过，但序列没有该年的数值。",
    ),
    "already_there": (
        "The latest value already meets the goal.",
        "最新值已达到目标。",
    ),
    "not_reached": (
        "On the present trend the goal is not likely in any of the next 30 years.",
        "按目前趋势，未来 30 年内各年均难以达标。",
    ),
    "far_ahead": (
        "The target is further ahead than the series is long: the odds are rough.",
        "目标年的跨度超过序列长度，概率仅供参考。",
    ),
}


def notes(applies: Mapping[str, Any], shape: tuple[int, ...]) -> pd.api.extensions.ExtensionArray:
    """A note for each cell of `shape`, flattened: the sentences whose condition holds there."""
    cases = np.zeros(shape, np.int64)
    for bit, condition in enumerate(applies.values()):
        cases |= np.asarray(condition, np.int64) << bit
    distinct, positions = np.unique(cases.ravel(), return_inverse=True)
    texts = [
        " ".join(_SENTENCES[key][0] for bit, key in enumerate(applies) if case >> bit & 1)
        for case in distinct
    ]
    return pd.array(texts, dtype="str").take(positions)


def note_in(note: str, lang: Language) -> str:
    """A stored note, which is English, in the language asked for."""
    if lang == "zh":
        for english, chinese in _SENTENCES.values():
            note = note.replace(f"{english} ", chinese).replace(english, chinese)
    return note
