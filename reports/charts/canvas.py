"""One chart's frame and marks, drawn with Pillow.

A report has a hundred charts, and matplotlib takes several times as long over each.
"""

import io
from collections.abc import Callable, Sequence
from functools import cache, lru_cache
from importlib.metadata import distribution

import numpy as np
from numpy.typing import ArrayLike
from PIL import Image, ImageColor, ImageDraw, ImageFont

from reports.charts.axes import Axis, Floats

WIDTH, HEIGHT = 800, 480
FOOTER = 34
"""The strip that names the series. A document, which names it already, crops this off."""
INK, MUTED, GRID, PAPER = "#1c2733", "#5d6b79", "#e3e7eb", "#ffffff"
BLUE, PALE_BLUE, STEEL = "#1f5582", "#d6e4f0", "#7fa3c2"
ORANGE, GREEN, RED = "#c2691b", "#2a7d62", "#b3261e"

_TOP, _BOTTOM, _RIGHT, _MARGIN = 92, HEIGHT - 78, WIDTH - 24, 10
_TITLE, _TEXT, _SMALL, _TINY = 25, 22, 19, 17
# Pillow does not smooth shapes, so they are drawn this much larger and then shrunk.
_FINER = 2
_DASH = 12


class Canvas:
    """Marks take data values; the axes turn them into pixels."""

    def __init__(self, title: str, footer: str, x: Axis, y: Axis) -> None:
        self.image = Image.new("RGB", (WIDTH, HEIGHT), PAPER)
        self.x, self.y = x, y
        self.left = _MARGIN + 12 + _widest([label for _, label in y.ticks], _TEXT)
        self.legend_left = _MARGIN
        self._write(_shortened(title, _TITLE), _MARGIN, 22, _TITLE, INK)
        self._write(_shortened(footer, _SMALL), _MARGIN, HEIGHT - 18, _SMALL, MUTED)
        for value, label in y.ticks:
            row = round(self._rows(value).item())
            self.image.paste(GRID, (self.left, row - 1, _RIGHT, row + 1))
            self._write(label, self.left - 10, row, _TEXT, MUTED, align=1)
        for value, label in x.ticks:
            column = round(self._columns(value).item())
            self.image.paste(MUTED, (column - 1, _BOTTOM, column + 1, _BOTTOM + 7))
            self._write(label, column, _BOTTOM + 23, _TEXT, MUTED, align=0.5)
        self.image.paste(MUTED, (self.left, _BOTTOM - 1, _RIGHT, _BOTTOM + 1))

    def columns(self, years: ArrayLike, values: ArrayLike, labels: Sequence[str]) -> None:
        """Each column gets its label where there is room, and else only the first and last."""
        pitch = (_RIGHT - self.left) / (self.x.high - self.x.low)
        half = max(1, min(pitch * 0.34, 40))
        fitting = (size for size in (_SMALL, _TINY) if _widest(labels, size) < pitch - 2)
        size = next(fitting, _SMALL)
        roomy = _widest(labels, size) < pitch - 2
        points = self._points(years, values)
        for column, row in points:
            box = (round(column - half), min(round(row), _BOTTOM - 2), round(column + half))
            self.image.paste(STEEL, (*box, _BOTTOM - 1))
        for i in range(len(points)) if roomy else {0, len(points) - 1}:
            half_label = _lettering(labels[i], size).width / 2
            column = np.clip(points[i, 0], self.left + half_label, WIDTH - 2 - half_label)
            beneath = points[abs(points[:, 0] - column) < half_label + half, 1]
            row = points[i, 1] if roomy else beneath.min()
            self._write(labels[i], column, row - 14, size, INK, align=0.5)

    def dots(self, years: ArrayLike, values: ArrayLike, colour: str, hollow: bool = False) -> None:
        for column, row in self._points(years, values):
            self._dot(column, row, colour, hollow)

    def line(self, years: ArrayLike, values: ArrayLike, colour: str, dashed: bool = False) -> None:
        def draw(pen: ImageDraw.ImageDraw, points: Floats) -> None:
            for stroke in _dashes(points) if dashed else [points]:
                pen.line(stroke.ravel().tolist(), fill=255, width=3 * _FINER)

        self._smooth(self._points(years, values), colour, draw)

    def band(self, years: Floats, lower: Floats, upper: Floats) -> None:
        outline = self._points(np.r_[years, years[::-1]], np.r_[lower, upper[::-1]])
        self._smooth(outline, PALE_BLUE, lambda pen, at: pen.polygon(at.ravel().tolist(), fill=255))

    def legend(self, label: str, colour: str, mark: str = "line") -> None:
        """Entries run along under the title; `mark` is line, dashes, band, dot, ring or none."""
        left, row = self.legend_left, 58
        width = 0 if mark == "none" else 22 if mark in ("dot", "ring") else 34
        self.legend_left += width + _lettering(label, _SMALL).width + 18
        if self.legend_left - 18 > WIDTH:
            return
        if mark in ("dot", "ring"):
            self._dot(left + 8, row, colour, mark == "ring")
        elif mark != "none":
            half = 8 if mark == "band" else 2
            self.image.paste(colour, (left, row - half, left + 28, row + half))
        if mark == "dashes":
            self.image.paste(PAPER, (left + 11, row - 2, left + 17, row + 2))
        self._write(label, left + width, row, _SMALL, MUTED)

    def png(self) -> bytes:
        """With a palette, which makes the file a third of the size."""
        image = self.image.quantize(palette=_palette(), dither=Image.Dither.NONE)
        file = io.BytesIO()
        image.save(file, "PNG", dpi=(200, 200))
        return file.getvalue()

    def _columns(self, years: ArrayLike) -> Floats:
        return self.left + self.x.share(years) * (_RIGHT - self.left)

    def _rows(self, values: ArrayLike) -> Floats:
        return _BOTTOM - np.clip(self.y.share(values), -0.01, 1.01) * (_BOTTOM - _TOP)

    def _points(self, years: ArrayLike, values: ArrayLike) -> Floats:
        points = np.column_stack([self._columns(years), self._rows(values)])
        return points[np.isfinite(points).all(axis=1)]

    def _dot(self, column: float, row: float, colour: str, hollow: bool) -> None:
        for fill, size in [(colour, 14), (PAPER, 8)][: 1 + hollow]:
            self.image.paste(fill, (round(column) - size // 2, round(row) - size // 2), _disc(size))

    def _smooth(
        self, points: Floats, colour: str, draw: Callable[[ImageDraw.ImageDraw, Floats], None]
    ) -> None:
        if len(points) < 2:
            return
        corner = np.floor(points.min(axis=0)).astype(int) - 4
        width, height = (np.ceil(points.max(axis=0)).astype(int) + 4 - corner) * _FINER
        mask = Image.new("L", (width, height))
        draw(ImageDraw.Draw(mask), np.round((points - corner) * _FINER))
        self.image.paste(colour, (corner[0], corner[1]), mask.reduce(_FINER))

    def _write(
        self, text: str, column: float, row: float, size: int, colour: str, align: float = 0
    ) -> None:
        mask = _lettering(text, size)
        corner = (round(column - mask.width * align), round(row - mask.height / 2))
        self.image.paste(colour, corner, mask)


@cache
def _palette() -> Image.Image:
    """Each ink, and the shades in which its edges fade into the paper."""
    fills = [ImageColor.getrgb(colour) for colour in (PAPER, GRID, PALE_BLUE, STEEL)]
    inks = [ImageColor.getrgb(colour) for colour in (INK, MUTED, BLUE, ORANGE, GREEN, RED)]
    shades = np.linspace(inks, 255, 7, endpoint=False).reshape(-1, 3)
    palette = Image.new("P", (1, 1))
    palette.putpalette(np.vstack([fills, shades]).round().astype(np.uint8).tobytes())
    return palette


@cache
def _font(size: int) -> ImageFont.FreeTypeFont:
    # Found without importing mpl_font, which would import matplotlib.
    path = distribution("mpl-font").locate_file("mpl_font/fonts/noto/NotoSansCJKsc-Regular.otf")
    return ImageFont.truetype(str(path), size, layout_engine=ImageFont.Layout.BASIC)


@lru_cache(maxsize=1024)
def _lettering(text: str, size: int) -> Image.Image:
    font = _font(size)
    mask = Image.new("L", (round(font.getlength(text)) + 1, round(size * 1.4)))
    ImageDraw.Draw(mask).text((0, round(size * 1.06)), text, 255, font, anchor="ls")
    return mask


def _widest(labels: Sequence[str], size: int) -> int:
    return round(max(map(_font(size).getlength, labels)))


@lru_cache(maxsize=64)
def _shortened(text: str, size: int) -> str:
    kept = text[:150]
    while _font(size).getlength(kept) > WIDTH - 2 * _MARGIN - size:
        kept = kept[:-3]
    return text if kept == text else f"{kept}…"


@cache
def _disc(size: int) -> Image.Image:
    mask = Image.new("L", (size * 8, size * 8))
    ImageDraw.Draw(mask).ellipse((0, 0, size * 8 - 1, size * 8 - 1), fill=255)
    return mask.reduce(8)


def _dashes(points: Floats) -> list[Floats]:
    along = np.r_[0, np.hypot(*np.diff(points, axis=0).T).cumsum()]
    starts = np.arange(0, along[-1], _DASH * _FINER * 1.6)
    ends = np.column_stack([starts, starts + _DASH * _FINER])
    return list(np.stack([np.interp(ends, along, points[:, i]) for i in (0, 1)], axis=-1))
