"""A diff in words, for the terminal and for the report's "what changed"."""

from collections.abc import Sequence

from gridgrowth.vocabulary.growth_views import FITS
from gridgrowth.vocabulary.terms import Language
from reports.diff import Diff
from reports.document import Cell, cell_text, one_line
from reports.numbers import Number, amounts, decimals_for, fixed
from reports.rows import records
from reports.wording import Row, Words, plural, span, window

MOST_LINES_OF_A_KIND = 20

_KINDS = {
    "setting": ("changed setting", "项设置变更", "Setting", "设置变更"),
    "software": ("software change", "项软件变更", "Software", "软件变更"),
    "verdict": ("flipped verdict", "项结论改变", "Verdict", "结论改变"),
    "target": ("changed target status", "项目标状态改变", "Target", "目标状态"),
    "restated": ("restated value", "个修订值", "Restated", "数值修订"),
    "removed": ("removed value", "个撤除值", "Removed", "数值撤除"),
    "new_year": ("value for a new year", "个新增年份值", "New year", "新增年份"),
    "new_series": ("new series", "个新增序列", "New series", "新增序列"),
    "parameter": ("changed parameter", "个参数变化", "Parameter", "参数变化"),
    "new_fit": ("new fit", "个新增拟合", "New fit", "新增拟合"),
    "removed_fit": ("removed fit", "个撤除的拟合", "Removed fit", "撤除拟合"),
}
_PLURALS = {
    "target": "changed target statuses",
    "new_year": "values for new years",
    "new_series": "new series",
}


def diff_text(diff: Diff, lang: Language = "en") -> str:
    say = Words(lang)
    lines = [diff_sentence(diff, say)]
    for kind, count in diff.counts.items():
        shown = diff.changes[diff.changes["change"] == kind].head(MOST_LINES_OF_A_KIND)
        lines += ["", _counted(kind, diff, say)]
        lines += [f"  {say.pair(*change_in_words(change, say))}" for change in records(shown)]
        if more := count - len(shown):
            lines.append(
                say(
                    f"  ... and {more:,} more; --format csv lists them all.",
                    f"  ……另有 {more:,} 项；--format csv 可列出全部。",
                )
            )
    return "\n".join(map(one_line, lines))


def diff_sentence(diff: Diff, say: Words) -> str:
    old, new = diff.old.name, diff.new.name
    if not diff.causes:
        return say(f"Nothing changed from {old} to {new}.", f"{old} 与 {new} 没有差别。")
    counts = say.listing(_counted(kind, diff, say) for kind in diff.counts)
    counts = counts or say("no value, fit or verdict changed", "数值、拟合与结论均未改变")
    causes = say.listing(map(say.code, diff.causes))
    return say(
        f"From {old} to {new}: {counts}. Cause: {causes}.",
        f"从 {old} 到 {new}：{counts}。变化原因：{causes}。",
    )


def change_cells(change: Row, say: Words) -> list[Cell]:
    """Kind, series, item, before, after and cause."""
    series = say.series(change) if change["series_id"] else ""
    kind = say(*_KINDS[change["change"]][2:])
    return [
        kind,
        series,
        _item(change, say),
        *_before_and_after(change, say),
        say.codes(change["cause"]),
    ]


def change_in_words(change: Row, say: Words) -> tuple[str, str]:
    """What changed, and how."""
    _, series, item, before, after, _ = map(cell_text, change_cells(change, say))
    if change["change"] not in ("new_year", "removed") and (before or after):
        before, after = (side or say("(none)", "（无）") for side in (before, after))
    # Plain ASCII, which every Windows console can print.
    movement = " -> ".join(filter(None, [before, after]))
    return (series, say.pair(item, movement)) if series else (item, movement)


def _counted(kind: str, diff: Diff, say: Words) -> str:
    count, (en, zh) = diff.counts[kind], _KINDS[kind][:2]
    years = span(min(diff.new_years), max(diff.new_years)) if kind == "new_year" else ""
    return say.aside(say(plural(count, en, _PLURALS.get(kind, "")), f"{count:,} {zh}"), years)


def _item(change: Row, say: Words) -> str:
    field = change["field"]
    if change["model"]:
        named = FITS[field].label(say.lang).lower() if field else ""
        return say.listing([say.fit(change), named])
    if change["change"] == "new_series":
        return window(change)
    if change["year"] and not field:
        return say.aside(str(change["year"]), say.unit(change["indicator"]))
    return say.aside(field, str(change["year"] or ""))


def _before_and_after(change: Row, say: Words) -> Sequence[Cell]:
    values = [change["old_value"], change["new_value"]]
    texts = [change["old_text"], change["new_text"]]
    if change["change"] in ("verdict", "target"):
        return [say.codes(text) for text in texts]
    if change["change"] == "parameter":
        decimals = decimals_for(values, 5) if change["model"] == "power" else 10
        return _told_apart(*(fixed(value, decimals) for value in values))
    if change["change"] in ("restated", "removed", "new_year"):
        return _told_apart(*amounts(change["indicator"], values))
    return texts


def _told_apart(old: Number | None, new: Number | None) -> list[Number | None]:
    """With as many more decimals as it takes for a small change to show."""
    while old and new and old.text == new.text and old.decimals < 12:
        old, new = (number._replace(decimals=number.decimals + 1) for number in (old, new))
    return [old, new]
