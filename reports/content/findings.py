"""The opening findings, in plain words."""

from dataclasses import replace

from reports.content.data_tables import FINDINGS_ORDER, finding_message
from reports.content.forecast_tables import SURPRISES_ORDER, TARGETS_ORDER
from reports.content.scope import AT_RISK, Scope
from reports.diff import Diff
from reports.diff_text import change_in_words, diff_sentence
from reports.document import Example, Finding, cell_text, one_line
from reports.manifest import Version
from reports.numbers import amounts, odds
from reports.rows import records
from reports.wording import Row, Words, plural, span

MOST_EXAMPLES = 4
_NAMED_IN_HEADLINE = 2


def findings(scope: Scope, previous: Version | None, diff: Diff | None) -> list[Finding]:
    scope = replace(scope, limit=MOST_EXAMPLES)
    found = [
        *_trends(scope),
        _targets(scope),
        _surprises(scope),
        _data(scope),
        _changes(previous, diff, scope.say),
    ]
    return [finding for finding in found if finding]


def headline(finding: Finding, say: Words) -> str:
    """A finding on one line, for a terminal or a log."""
    names = list(dict.fromkeys(example.subject for example in finding.examples))
    if not names or finding.section == "changes":
        return finding.sentence
    named = say.clauses(names[:_NAMED_IN_HEADLINE])
    if finding.count > _NAMED_IN_HEADLINE:
        named = say(f"{named}; and others", f"{named} 等")
    return one_line(
        say(f"{finding.sentence[:-1]}: {named}.", f"{finding.sentence[:-1]}：{named}。")
    )


def course(series: Row, say: Words) -> str:
    """`from 99.177% in 1992 to 99.920% in 2011`."""
    indicator, start, end = series["indicator"], series["first_year"], series["last_year"]
    values = amounts(indicator, [series["first_value"], series["last_value"]])
    first, last = (say.with_unit(indicator, number) for number in values)
    if start == end:
        return say(f"{last} in {end}", f"{end} 年为 {last}")
    return say(
        f"from {first} in {start} to {last} in {end}", f"{start} 年为 {first}，{end} 年为 {last}"
    )


def target_outlook(target: Row, say: Words) -> str:
    indicator, by = target["indicator"], target["year"]
    goal, chance = say.value(indicator, target["goal"]), cell_text(odds(target["probability"]))
    chance = {"0.0": "<0.1", "100.0": ">99.9"}.get(chance, chance)
    if target["status"] in ("met", "missed"):
        outcome = say.code(target["status"]).lower()
        return say(f"{goal} in {by} was {outcome}", f"{by} 年目标 {goal} {outcome}")
    return say(
        f"the chance of meeting {goal} in {by} is {chance}%",
        f"{by} 年目标为 {goal}，达标概率为 {chance}%",
    )


def _is(count: int) -> str:
    return "is" if count == 1 else "are"


def _trends(scope: Scope) -> list[Finding]:
    say, summary = scope.say, scope.summary
    tested = summary[summary["trend"].isin(["improving", "worsening", "none"])]
    if tested.empty:
        sentence = say(
            "No trend was tested: that needs a fit of three or more years of a rate or of SAIDI.",
            "未作趋势检验：检验需要对三年以上的可靠率、可用系数或平均停电时间进行拟合。",
        )
        return [Finding(say("Trends", "趋势"), sentence)]
    found = []
    for trend, tone in (("improving", "good"), ("worsening", "bad")):
        moving = tested[tested["trend"] == trend]
        count, total, name = len(moving), len(tested), say.code(trend)
        share = f"{f'{count:,}' if count else 'None'} of the {total:,} series tested"
        sentence = say(
            f"{share if total > 1 else 'The one series tested'} {_is(count or 1)}"
            f"{' not' if total == 1 and not count else ''} {trend}.",
            f"经检验的 {total:,} 个序列中，"
            + (f"{count:,} 个呈{name}趋势。" if count else f"没有序列呈{name}趋势。"),
        )
        clearest = moving.sort_values(["last_year", "p_value"], ascending=[False, True])
        if count > MOST_EXAMPLES:
            # A utility's rate and its outage time, on each basis, would tell one story many times.
            clearest = clearest.drop_duplicates(["entity", "asset", "voltage_kv", "scope"])
        examples = [
            Example(say.series(series), _trend_detail(series, say), series["series_id"])
            for series in records(clearest.head(MOST_EXAMPLES))
        ]
        found.append(Finding(name, sentence, count, examples, tone, "summary", search=name))
    return found


def _trend_detail(series: Row, say: Words) -> str:
    fitted = span(series["trend_from"], series["trend_to"])
    is_whole = fitted == span(series["first_year"], series["last_year"])
    return say.aside(
        course(series, say), "" if is_whole else say(f"tested on {fitted}", f"检验时段 {fitted}")
    )


def _targets(scope: Scope) -> Finding:
    say = scope.say
    total = scope.db.rows("SELECT count(*) FROM targets WHERE status <> ''")[0][0]
    weak, count = scope.leading(f"(FROM targets WHERE status IN {AT_RISK})", TARGETS_ORDER)
    topic = say("Targets", "目标")
    if not total:
        return Finding(topic, say("There is no target to assess.", "没有需要评估的目标。"))
    if not count:
        sentence = say(
            f"No target is at risk, of {total:,} assessed.", f"评估的 {total:,} 项目标均无风险。"
        )
        return Finding(topic, sentence, section="targets")
    sentence = say(
        f"{count:,} of {plural(total, 'target')} {_is(count)} at risk, unlikely or missed.",
        f"{total:,} 项目标中，{count:,} 项存在风险、难以达标或未达标。",
    )
    examples = [Example(row["label"], target_outlook(row, say), row["series_id"]) for row in weak]
    return Finding(topic, sentence, count, examples, "caution", "targets")


def _surprises(scope: Scope) -> Finding | None:
    say = scope.say
    rows, count = scope.leading("surprises", SURPRISES_ORDER)
    if not count:
        return None
    worse = scope.db.rows("SELECT count(*) FROM surprises WHERE direction = 'worse'")[0][0]
    sentence = say(
        f"{count:,} series ended outside the interval forecast from earlier years "
        f"({worse:,} worse, {count - worse:,} better).",
        f"{count:,} 个序列的最新值落在预测区间之外（{worse:,} 个较差，{count - worse:,} 个较好）。",
    )
    examples = [Example(row["label"], _surprise(row, say), row["series_id"]) for row in rows]
    return Finding(say("Surprises", "偏离预测"), sentence, count, examples, "plain", "targets")


def _surprise(row: Row, say: Words) -> str:
    indicator, year = row["indicator"], row["year"]
    seen = say.value(indicator, row["observed"])
    ends = say.interval(indicator, *amounts(indicator, [row["lower"], row["upper"]], False))
    return say(
        f"{seen} in {year}, where {ends} was expected",
        f"{year} 年为 {seen}，预测区间为 {ends}",
    )


def _data(scope: Scope) -> Finding:
    say = scope.say
    topic = say("Data checks", "数据核查")
    rows, count = scope.leading("findings", FINDINGS_ORDER)
    if not count:
        return Finding(topic, say("No value looks wrong.", "未发现存疑数据。"))
    held = scope.db.rows("SELECT count(*) FROM findings WHERE severity = 'quarantined'")[0][0]
    kinds = [
        say(f"{count - held:,} suspicious", f"{count - held:,} 处可疑") * (count > held),
        say(f"{held:,} quarantined", f"{held:,} 处已隔离") * (held > 0),
    ]
    found = say(
        f"The checks found {plural(count, 'problem')} in the data", f"核查发现 {count:,} 处数据问题"
    )
    examples = [
        Example(
            row["label"] or say.listing([row["source_file"], row["source_cell"]]),
            finding_message(row, say),
            row["series_id"] or "",
        )
        for row in rows
    ]
    sentence = say.aside(found, say.listing(kinds)) + say(".", "。")
    return Finding(topic, sentence, count, examples, "caution", "checks")


def _changes(previous: Version | None, diff: Diff | None, say: Words) -> Finding:
    topic = say("What changed", "本版变化")
    if previous is None:
        return Finding(topic, say("This is the first version of the report.", "本报告为首个版本。"))
    if diff is None:
        sentence = say(
            f"The tables of {previous.name} are missing or altered, so there is no comparison.",
            f"{previous.name} 的数据表缺失或已被改动，无法比较。",
        )
        return Finding(topic, sentence, tone="caution")
    # One of each kind. Parameters, settings and software are for the table, not the front page.
    technical = diff.changes["change"].isin(["parameter", "setting", "software"])
    telling = diff.changes[~technical].drop_duplicates("change")
    examples = [
        Example(*change_in_words(change, say), change["series_id"] or "")
        for change in records(telling.head(MOST_EXAMPLES))
    ]
    count = sum(diff.counts.values())
    return Finding(topic, diff_sentence(diff, say), count, examples, section="changes")
