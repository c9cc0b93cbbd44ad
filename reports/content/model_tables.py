"""The papers' tables: power fits, polynomial fits and hold-out predictions."""

from collections.abc import Iterator
from dataclasses import dataclass

from gridgrowth.growth.models import TERM_NAMES
from gridgrowth.growth.notes import fit_notes
from gridgrowth.growth.study import MODELS
from gridgrowth.vocabulary.growth_views import FITS
from gridgrowth.vocabulary.indicators import INDICATORS
from reports.content.scope import Scope
from reports.document import Cell, Table
from reports.numbers import decimals_for, fixed, percent, year
from reports.wording import Row, Words, window

HELD_OUT = "(SELECT * FROM predictions WHERE held_out)"


@dataclass(frozen=True)
class _Form:
    """A fitted quantity, with the symbols and decimals that the papers give its power model."""

    en: str
    zh: str
    symbol: str
    scale: str = ""
    growth: str = ""
    decimals: tuple[int, int] = (5, 5)


_FORMS = {
    "rate": _Form("rate", "可靠率与可用系数", "R", "η", "m"),
    "coefficient": _Form("coefficient", "停电系数与检修系数", "ρ"),
    "interruption": _Form("interruption coefficient", "用户停电系数", "ρ", "β", "μ"),
    "maintenance": _Form("maintenance coefficient", "检修系数", "ρ", "r", "α", (10, 8)),
}


def fit_tables(scope: Scope) -> Iterator[Table]:
    frame = scope.frame("fits", "first_year, last_year, study, degree, alpha")
    # That year has a column here, and would make nearly every row's note a different one.
    frame["note"] = fit_notes(frame.assign(passes_100_in=None), scope.say.lang)
    fits = sorted(scope.labelled(frame), key=lambda fit: fit["outcome"] == "too_short")
    for model, table in zip(MODELS, (_power_table, _polynomial_table), strict=True):
        for form in _FORMS.values():
            if same := [fit for fit in fits if fit["model"] == model and _form_of(fit) is form]:
                yield table(same, form, scope)


def _form_of(fit: Row) -> _Form:
    by_kind = (fit["model"], fit["quantity"]) == ("power", "coefficient")
    return _FORMS[str(INDICATORS[fit["indicator"]].coefficient) if by_kind else fit["quantity"]]


def _opening(fit: Row) -> list[Cell]:
    return [fit["label"], window(fit), fixed(fit["n"])]


def _verdict(fit: Row, say: Words) -> str:
    if fit["outcome"] == "too_short":
        return say("Not fitted", "未拟合")
    return say.code({True: "accepted", False: "rejected", None: "untested"}[fit["accepted"]])


def _closing(fit: Row) -> list[Cell]:
    return [year(fit["passes_100_in"]), fit["note"]]


def _fit_headings(middle: list[str], say: Words) -> list[str]:
    opening = [say("Series", "序列"), say("Years", "拟合时段"), "n"]
    return [*opening, *middle, *say.headings(FITS, "passes_100_in note")]


def _power_table(fits: list[Row], form: _Form, scope: Scope) -> Table:
    say = scope.say
    decimals = {
        name: decimals_for((fit[name] for fit in fits), least, digits=1)
        for name, least in zip(("scale", "growth"), form.decimals, strict=True)
    }
    rows = [
        [
            *_opening(fit),
            *(fixed(fit[name], count) for name, count in decimals.items()),
            fixed(fit["f_statistic"], 2),
            fixed(fit["f_critical"], 2),
            fixed(fit["p_value"], 3, "p_value"),
            fixed(fit["r_squared"], 3),
            _verdict(fit, say),
            "" if fit["outcome"] == "too_short" else say.code(fit["trend"]),
            *_closing(fit),
        ]
        for fit in fits
    ]
    middle = [
        f"{FITS['scale'].label(say.lang)} {form.scale}",
        f"{FITS['growth'].label(say.lang)} {form.growth}",
        *say.headings(FITS, "f_statistic f_critical p_value r_squared"),
        say("F test", "F 检验"),
        *say.headings(FITS, "trend"),
    ]
    levels = " / ".join(f"{alpha:g}" for alpha in sorted({fit["alpha"] for fit in fits}))
    test = say(
        f"t is 1 in the first year. Accepted when F exceeds its critical value at level {levels}.",
        f"起始年 t = 1。显著性水平为 {levels}，F 大于临界值即通过检验。",
    )
    law = f"{form.symbol} = {form.scale}·t^(-{form.growth})"
    better = f"{form.growth} {'<' if form.symbol == 'R' else '>'} 0"
    meaning = say(f"{law}, improving when {better}.", f"{law}，{better} 表示改善。")
    return Table(
        say(f"Power, {form.en.split()[0]}", f"幂函数-{form.zh}"),
        say(f"Power models of the {form.en}", f"{form.zh}的幂函数增长模型"),
        _fit_headings(middle, say),
        rows,
        [say.sentences([meaning, test]), *scope.series_left_out("fits")],
        grouped=True,
        footnoted=True,
    )


def _polynomial_table(fits: list[Row], form: _Form, scope: Scope) -> Table:
    say = scope.say
    rows = [
        [
            *_opening(fit),
            *(fixed(fit[name], 10) for name in TERM_NAMES),
            fixed(fit["r_squared"], 4),
            _verdict(fit, say),
            *_closing(fit),
        ]
        for fit in fits
    ]
    law = f"{form.symbol} = c0 + c1·t + c2·t² + …"
    note = say(
        f"{law}, with t = 1 in the first year. Accepted when R² > 0.9.",
        f"{law}，起始年 t = 1。R² > 0.9 即通过检验。",
    )
    return Table(
        say(f"Polynomial, {form.en}", f"多项式-{form.zh}"),
        say(f"Polynomial models of the {form.en}", f"{form.zh}的多项式增长模型"),
        _fit_headings([*TERM_NAMES, "R²", say("Test", "检验")], say),
        rows,
        [note, *scope.series_left_out("fits")],
        grouped=True,
        footnoted=True,
    )


def holdout_tables(scope: Scope) -> Iterator[Table]:
    say = scope.say
    predictions = scope.labelled(
        scope.frame(HELD_OUT, "first_year, last_year, quantity DESC, year")
    )
    headings = say(
        "Series|Fitted on|Model of|Year|Predicted (%)|Observed (%)|Relative error (%)"
        "|Predicted outage hours|Observed outage hours|Ratio of hours",
        "序列|拟合时段|拟合对象|年份|预测值（%）|实际值（%）|相对误差（%）"
        "|预测停运小时|实际停运小时|小时数之比",
    ).split("|")
    note = say(
        "A small error in the rate can be a large one in outage time: judge by the hours. "
        "A prediction above 100% is impossible, and is shown as computed.",
        "可靠率的相对误差虽小，折算成停运时间却可能很大，应以小时数为准。"
        "超过 100% 的预测值不可能出现，按计算结果原样列出。",
    )
    for model in MODELS:
        name = say.code(model)
        yield Table(
            say(f"Hold-out, {model}", f"预测检验-{name}"),
            say(
                f"{name}: predictions for years that it did not see", f"{name}对留出年份的预测检验"
            ),
            headings,
            [_holdout_row(row, say) for row in predictions if row["model"] == model],
            [note, *scope.series_left_out("holdout_predictions")],
            grouped=True,
        )


def hours_ratio(prediction: Row) -> float | None:
    predicted, observed = prediction["predicted_hours"], prediction["observed_hours"]
    return predicted / observed if observed and predicted is not None and predicted >= 0 else None


def _holdout_row(row: Row, say: Words) -> list[Cell]:
    decimals = decimals_for([100 - row["observed"] * 100], 3)
    return [
        row["label"],
        window(row),
        say.quantity(row["indicator"], row["quantity"]),
        year(row["year"]),
        percent(row["predicted"], decimals),
        percent(row["observed"], decimals),
        percent(row["relative_error"], 3),
        fixed(row["predicted_hours"], 2),
        fixed(row["observed_hours"], 2),
        fixed(hours_ratio(row), 2),
    ]
