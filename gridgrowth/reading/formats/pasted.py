"""A table pasted from a PDF or a page, with nothing but spaces between its cells."""

import re
from collections import Counter
from itertools import groupby

import numpy as np

from gridgrowth.errors import refusal
from gridgrowth.reading import words
from gridgrowth.reading.grid import MOST_PASTED_BYTES, Grid, check_size, rectangle
from gridgrowth.reading.numbers import fiscal_start, is_missing, parse_year, split_number, tidy
from gridgrowth.reading.phrases import label_facts, phrase_length, role_of, scan, squash, unit_in

_GAP = re.compile(r"\s{2,}")
_SUFFIX = re.compile(r"[(（\[/]|(?:%|％|kV|千伏|年|MW|兆瓦\S*)$", re.I)
_WIDE = re.compile("[\u4e00-\u9fff]")
_PADDED = re.compile(r"(?<!\S)[一-龥](?:\s+[一-龥])+(?![^\s*(（])")


def pasted_grid(text: str, file: str) -> Grid:
    check_size(len(text), MOST_PASTED_BYTES, "is text with no delimiter, of", file)
    lines = [line.strip() for line in re.split(r"\r\n|[\r\n]", text)]
    lines = [_PADDED.sub(_closed_up, line) for line in lines]
    lines = ["" if re.fullmatch(r"[-=_─━+\s]{5,}", line) else line for line in lines]
    rows: list[list[str]] = [[line] if line else [] for line in lines]
    values = {at: cells for at, line in enumerate(lines) if (cells := _value_cells(line))}
    above: list[int] = []
    blocks: list[tuple[list[int], list[int]]] = []
    for at in (at for at, line in enumerate(lines) if line):
        if at not in values:
            above.append(at)
            continue
        if not blocks or any(_is_header(lines[row]) for row in above):
            blocks.append((above, []))
        blocks[-1][1].append(at)
        above = []
    for above, body in blocks:
        _lay_out(rows, above, {at: values[at] for at in body}, file)
    lengths = np.array([len(row) for row in rows], dtype=np.intp)
    return Grid(
        rectangle(rows, file), delimiter=" ", lengths=lengths, origin="text split at spaces"
    )


def _closed_up(padded: re.Match[str]) -> str:
    """`地 区` is one word. `甲 乙` may be two cells, which the widths of the rows will show."""
    word = "".join(padded[0].split())
    return word if role_of(word) or _is_term(word) else padded[0]


def _unpadded(cells: list[str]) -> list[str]:
    joined: list[str] = []
    for single, run in groupby(cells, _is_lone_character):
        pieces = list(run)
        joined += ["".join(pieces)] if single else pieces
    return joined


def _is_lone_character(cell: str) -> bool:
    return bool(_WIDE.fullmatch(cell.rstrip("*"))) and not is_missing(cell)


def _is_year(word: str) -> bool:
    return bool(parse_year(word) or fiscal_start(word))


def _is_value(word: str) -> bool:
    number = split_number(word)
    if number:
        return not number[1] or bool(unit_in(number[1])) or _is_year(word)
    return _is_year(word) or (is_missing(word) and not word.startswith("*"))


def _is_prose(line: str) -> bool:
    return bool(
        words.TABLE_NUMBER.match(tidy(line))
        or words.NOTE.match(tidy(line))
        or words.PAGE_BREAK.fullmatch(tidy(line))
    )


def _words(line: str) -> list[str]:
    """Split at spaces, with `(%)`, `kV` and the inside of a bracket kept with their word."""
    pieces: list[str] = []
    for word in line.split():
        last = tidy(pieces[-1]) if pieces else ""
        unclosed = last.count("(") > last.count(")")
        if pieces and (unclosed or (_SUFFIX.match(word) and not is_missing(word))):
            pieces[-1] += f" {word}"
        else:
            pieces.append(word)
    return pieces


def _value_cells(line: str) -> list[str]:
    """The cells of a line of values; nothing for any other line."""
    pieces = _words(line)
    figures = [piece for piece in pieces if _is_value(piece)]
    if len(pieces) < 2 or not figures or _is_prose(line):
        return []
    if all(map(_is_year, figures)):
        return (
            _cells(line)
            if len(pieces) <= 3
            and _is_year(pieces[0])
            and len(figures) == 1
            and any(c.isdigit() for c in pieces[-1])
            else []
        )
    if not _is_value(pieces[-1]) and len(figures) < 2 and not _is_year(pieces[0]):
        return []
    return _cells(line)


def _cells(line: str) -> list[str]:
    spaced = _GAP.split(line)
    if len(spaced) > 1 and not any(
        _is_value(cell.split()[-1]) and len(_words(cell)) > 1 and _is_value(cell.split()[-2])
        for cell in spaced
    ):
        return spaced
    cells: list[str] = []
    for word in _words(line):
        latin = cells and not _WIDE.search(cells[-1] + word)
        if latin and not _is_value(word) and not _is_value(cells[-1]):
            cells[-1] += f" {word}"
        else:
            cells.append(word)
    return cells


def _is_header(line: str) -> bool:
    pieces = _words(line)
    named = any(map(role_of, pieces)) or sum(map(_is_year, pieces)) > 1
    return len(pieces) > 1 and named and not _is_prose(line)


def _header_cells(line: str, width: int) -> list[str]:
    """The split, of several that are tried, that gives as many headers as there are columns."""
    phrases = _phrases(_words(line))
    splits = [_GAP.split(line), _qualified(phrases), phrases, _words(line), _unpadded(_words(line))]
    exact = [split for split in splits if len(split) == width]
    return exact[0] if exact else splits[0] if len(splits[0]) > 1 else splits[1]


def _phrases(pieces: list[str]) -> list[str]:
    cells, at = [], 0
    bare = [squash(piece.partition(" ")[0]) for piece in pieces]
    while at < len(pieces):
        roles = [
            n for n in (3, 2) if at + n <= len(pieces) and role_of("".join(pieces[at : at + n]))
        ]
        length = max(phrase_length(bare, at), *roles, 1)
        cells.append(" ".join(pieces[at : at + length]))
        at += length
    return cells


def _qualified(phrases: list[str]) -> list[str]:
    """`SAIDI`, `with MED` and `minutes` are one header, and so are `供电可靠率` and `RS1`."""
    cells: list[str] = []
    for phrase in phrases:
        facts, before = label_facts(phrase), label_facts(cells[-1]) if cells else {}
        qualifier = facts and set(facts) <= {"unit", "events", "left_out"}
        again = (
            facts.get("indicator") == before.get("indicator")
            and "unit" not in before
            and squash(phrase) not in squash(cells[-1] if cells else "")
        )
        if "indicator" in before and (qualifier or again):
            cells[-1] += f" {phrase}"
        else:
            cells.append(phrase)
    return cells


def _lay_out(
    rows: list[list[str]], above: list[int], body: dict[int, list[str]], file: str
) -> None:
    widths = {len(_words(rows[at][0])) for at in above if _is_header(rows[at][0])}
    if any(len(cells) not in widths for cells in body.values()):
        body = {row: _unpadded(cells) for row, cells in body.items()}
    counts = Counter(map(len, body.values()))
    figures = Counter(sum(map(_is_value, cells)) for cells in body.values()).most_common(1)[0][0]
    width = max(counts, key=lambda length: (counts[length], length))
    width = max([width, *(len(c) for c in body.values() if sum(map(_is_value, c)) == figures)])
    candidates = [at for at in above if len(rows[at][0].split()) > 1 and not _is_prose(rows[at][0])]
    if not candidates:
        for row, cells in body.items():
            rows[row] = cells
        return
    at = ([row for row in candidates if _is_header(rows[row][0])] or candidates)[-1]
    if at != candidates[-1] and all(map(_is_term, _phrases(_words(rows[candidates[-1]][0])))):
        at = candidates[-1]
    header = _header_cells(rows[at][0], width)
    unlabelled = figures - sum(map(_is_year, next(iter(body.values()))[:1]))
    if len(header) in (figures, unlabelled) and not role_of(header[0]):
        header = [""] * (width - len(header)) + header
    upper = candidates[candidates.index(at) - 1] if candidates.index(at) else None
    if upper is not None and (stubs := _stubs_above(rows[upper][0], width - len(header))):
        rows[upper], header, upper = stubs, [""] * (width - len(header)) + header, None
    if len(header) != width:
        raise _ragged(
            file, at, f"has {len(header)} headers, but the lines under it have {width} cells"
        )
    rows[at] = header
    if upper is not None:
        rows[upper] = _groups(rows[upper][0], header) or rows[upper]
    for row, cells in body.items():
        rows[row] = _aligned(cells, header, figures, file, row)


def _stubs_above(line: str, count: int) -> list[str]:
    """`序号 年份 可用系数` over a line that names only the columns of values."""
    names = _phrases(_words(line))
    group = " ".join(names[count:])
    if (
        count > 0
        and all(map(role_of, names[:count]))
        and not label_facts(group).keys() & {"name", "left_out"}
    ):
        return [*names[:count], group]
    return []


def _is_term(text: str) -> bool:
    found, rest = scan(text)
    return bool(found) and not rest


def _groups(line: str, header: list[str]) -> list[str]:
    """An upper header, placed over the runs of the lower one: `2023 2024 2023 2024`."""
    repeated = next((cell for cell in header if cell and header.count(cell) > 1), None)
    starts = [at for at, cell in enumerate(header) if cell == repeated]
    names = _header_cells(line, len(starts) + (starts[0] if starts else 0))
    stubs = len(names) - len(starts)
    if not starts or not 0 <= stubs <= starts[0] or not all(map(role_of, names[:stubs])):
        return []
    placed = dict(zip([*range(stubs), *starts], names, strict=True))
    return [placed.get(at, "") for at in range(len(header))]


def _aligned(cells: list[str], header: list[str], figures: int, file: str, row: int) -> list[str]:
    """A short line is placed only where there is one way to place it."""
    lacking = len(header) - len(cells)
    if lacking == 0:
        return cells
    if lacking > 0 and header[len(cells)] == header[0] and header[0]:
        return cells + [""] * lacking
    if lacking > 0 and sum(map(_is_value, cells)) == figures:
        return [""] * lacking + cells
    raise _ragged(file, row, f"has {len(cells)} cells, but the table has {len(header)} columns")


def _ragged(file: str, row: int, cause: str) -> Exception:
    return refusal(
        file,
        f"line {row + 1} {cause}, so its cells cannot be matched to columns.",
        "Put two spaces or a tab between cells, and a dash where a value is missing.",
    )
