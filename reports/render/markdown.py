"""The report as one Markdown file."""

import re
from collections.abc import Iterator
from itertools import count
from pathlib import Path
from urllib.parse import quote

from rich.cells import cell_len

from reports.document import Finding, Profile, Report, Table, one_line
from reports.render.paper import Block, Printed, on_paper
from reports.wording import Words

# An underscore within a word, and a < that opens no tag, are plain already.
_MARKUP = re.compile(r"[\\`*\[\]|~$#]|&(?=\S)|<(?![\d ])|(?<![^\W_])_|_(?![^\W_])")
_ENTITIES = {"<": "&lt;", "&": "&amp;"}
_OPENS_A_BLOCK = re.compile(r"^ *(\d*)([-+>]|(?<=\d)[.)](?= ))")
_WIDEST_PADDING = 60


def write_markdown(report: Report, path: Path, with_images: bool) -> None:
    text = "\n\n".join(filter(None, _Writer(report, with_images).paragraphs()))
    path.write_text(text + "\n", encoding="utf-8", newline="\n")


class _Writer:
    def __init__(self, report: Report, with_images: bool) -> None:
        self.report, self.with_images, self.say = report, with_images, Words(report.lang)
        self.tables, self.figures = count(1), count(1)

    def paragraphs(self) -> Iterator[str]:
        report = self.report
        yield f"# {_inline(report.title)}"
        yield from map(_line, [report.subtitle, report.imprint, report.credits])
        for section in report.sections:
            yield f"## {section.title}"
            yield from map(_line, section.paragraphs)
            for finding in section.findings:
                yield from self._finding(finding)
            for profile in section.profiles:
                yield from self._profile(profile)
            for table in section.tables:
                yield from self._table(table)

    def _finding(self, finding: Finding) -> Iterator[str]:
        yield f"### {finding.topic}"
        yield _line(finding.sentence)
        yield _bullets([self.say.pair(each.subject, each.detail) for each in finding.examples])

    def _profile(self, profile: Profile) -> Iterator[str]:
        yield f"### {_inline(profile.title)}"
        yield _line(profile.summary)
        if self.with_images:
            yield "\n".join(f"![{_inline(c.title)}]({quote(c.path)})" for c in profile.charts)
            yield self._caption(self.say("Figure", "图"), next(self.figures), profile.caption)
        yield _bullets(profile.warnings)
        yield from _body(on_paper(profile.values))

    def _table(self, table: Table) -> Iterator[str]:
        printed = on_paper(table)
        yield self._caption(self.say("Table", "表"), next(self.tables), printed.title)
        yield from _body(printed)

    def _caption(self, kind: str, number: int, text: str) -> str:
        return f"**{kind} {number}{self.say('.', '')}** {_inline(text)}"


def _inline(text: str) -> str:
    return _MARKUP.sub(lambda mark: _ENTITIES.get(mark[0], f"\\{mark[0]}"), one_line(text))


def _line(text: str) -> str:
    return _OPENS_A_BLOCK.sub(r"\1\\\2", _inline(text).lstrip())


def _bullets(items: list[str]) -> str:
    return "\n".join(f"- {_line(item)}" for item in items)


def _body(printed: Printed) -> list[str]:
    return [*map(_grid, printed.blocks), *map(_line, printed.notes)]


def _grid(block: Block) -> str:
    """Padded, so that it reads as a table in a plain editor too."""
    columns = []
    for numeric, *cells in zip(block.numeric, block.headings, *block.rows, strict=True):
        texts = list(map(_inline, cells))
        width = min(max(3, *map(cell_len, texts)), _WIDEST_PADDING)
        gaps = [" " * (width - cell_len(text)) for text in texts]
        padded = [g + text if numeric else text + g for text, g in zip(texts, gaps, strict=True)]
        columns.append([padded[0], "-" * (width - 1) + (":" if numeric else "-"), *padded[1:]])
    return "\n".join(f"| {' | '.join(row)} |" for row in zip(*columns, strict=True))
