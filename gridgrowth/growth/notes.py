"""What a reader must be told about a fit, in English or Chinese."""

from typing import Any

import pandas as pd

from gridgrowth.growth.models import GrowthModel
from gridgrowth.vocabulary.terms import Language

_SENTENCES = {
    "too_short": (
        "Not fitted: the model needs {needed} usable years and has {n}.",
        "未拟合：该模型需要 {needed} 个可用年份，现有 {n} 个。",
    ),
    "constant": (
        "The series is constant, so there is no trend to test.",
        "序列为常数，没有可检验的趋势。",
    ),
    "interpolated": (
        "Degree {degree} through {n} points is interpolation: R² is 1 and proves nothing.",
        "用 {degree} 次多项式通过 {n} 个点属于插值：R² 必为 1，不能说明拟合优度。",
    ),
    "missing": (
        "Years missing from the window, which leave gaps in t: {years_missing}.",
        "时段内缺 {years_missing} 个年份，t 在相应位置留空。",
    ),
    "left_out": (
        "Years at 100% (or 0%) left out, having no logarithm or finite coefficient: "
        "{years_left_out}.",
        "{years_left_out} 个年份为 100%（或 0%），其对数或系数不存在，已剔除。",
    ),
    "polynomial": (
        "A polynomial cannot extrapolate: do not use it beyond its window.",
        "多项式不能外推，请勿用于拟合时段之外。",
    ),
    "passes_100": (
        "The curve passes 100% in {passes_100_in}.",
        "曲线在 {passes_100_in} 年超过 100%。",
    ),
}
_FACTS = ["model", "outcome", "n", "degree", "years_missing", "years_left_out", "passes_100_in"]


def fit_notes(fits: pd.DataFrame, lang: Language = "en") -> pd.Series:
    """The note of each row of `fits`."""
    cases = fits.groupby(_FACTS, dropna=False, sort=False).ngroup()
    examples = fits.loc[~cases.duplicated().to_numpy(), _FACTS].to_dict("records")
    notes = pd.array([_note(example, lang) for example in examples], dtype="str")
    return pd.Series(notes.take(cases.to_numpy()), index=fits.index)


def _note(fit: dict[str, Any], lang: Language) -> str:
    counts = {name: 0 if pd.isna(fit[name]) else int(fit[name]) for name in _FACTS[2:]}
    needed = GrowthModel(fit["model"], "rate").fewest_points(counts["degree"])
    applies = {
        fit["outcome"]: fit["outcome"] != "fitted",
        "missing": counts["years_missing"] > 0,
        "left_out": counts["years_left_out"] > 0,
        "polynomial": fit["model"] == "polynomial" and fit["outcome"] in ("fitted", "interpolated"),
        "passes_100": counts["passes_100_in"] > 0,
    }
    sentences = [_SENTENCES[key][lang == "zh"] for key, wanted in applies.items() if wanted]
    return ("" if lang == "zh" else " ").join(sentences).format(needed=needed, **counts)
