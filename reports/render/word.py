"""The report as a Word document, formatted by styles so that a house style is easy to apply."""

import io
from datetime import UTC, datetime
from itertools import count
from pathlib import Path
from typing import Any

import docx
from docx.enum.section import WD_ORIENT
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH as ALIGN
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Cm, Emu, Pt, RGBColor
from docx.text.paragraph import Paragraph
from docx.text.run import Run

from reports.charts.canvas import FOOTER, HEIGHT, WIDTH
from reports.document import Finding, Profile, Report, Table, one_line
from reports.render.paper import on_paper
from reports.render.word_tables import table_element, table_style
from reports.wording import Words

_A4, _MARGIN, _CHART_WIDTH = (Cm(21), Cm(29.7)), Cm(2), Cm(7.9)
_INK, _BLUE, _MUTED = "000000", "1F5582", "5D6B79"
_BODY_FONTS, _HEADING_FONTS = ("Times New Roman", "SimSun"), ("Arial", "SimHei")
# Name: size, colour, and the space before and after, in points.
_STYLES = {
    "Normal": (10.5, _INK, 0, 6),
    "Title": (22, _INK, 0, 8),
    "Subtitle": (11, _MUTED, 0, 4),
    "Heading 1": (15, _BLUE, 18, 6),
    "Heading 2": (11.5, _INK, 12, 4),
    "List Bullet": (10, _INK, 0, 2),
    "Caption": (9, _INK, 10, 4),
    "Footer": (8, _MUTED, 0, 0),
    "Figure": (10.5, _INK, 4, 0),
    "Note": (8.5, _MUTED, 3, 0),
    "Warning": (8.5, _INK, 0, 2),
    "Table Text": (8, _INK, 1, 1),
    "Table Number": (8, _INK, 1, 1),
}


def write_word(report: Report, path: Path) -> None:
    writer = _Writer(report)
    for text, style in ((report.title, "Title"), (report.subtitle, "Subtitle")):
        writer.paragraph(text, style)
    for text in filter(None, (report.imprint, report.credits)):
        writer.paragraph(text, "Note")
    for section in report.sections:
        writer.turn_paper(section.wide)
        writer.paragraph(section.title, "Heading 1", new_page=bool(section.profiles))
        for text in section.paragraphs:
            writer.paragraph(text, "Normal")
        for finding in section.findings:
            writer.finding(finding)
        for profile in section.profiles:
            writer.profile(profile)
        for table in section.tables:
            writer.table(table)
    writer.document.save(str(path))


class _Writer:
    def __init__(self, report: Report) -> None:
        self.say, self.document = Words(report.lang), docx.Document()
        self.numbers = {"Table": count(1), "Figure": count(1)}
        self.styles = _set_styles(self.document)
        self.section = self.document.sections[0]
        self.section.page_width, self.section.page_height = _A4
        for side in ("left", "right", "top", "bottom"):
            setattr(self.section, f"{side}_margin", _MARGIN)
        self.section.footer_distance = Cm(1)
        footer = self.section.footer.paragraphs[0]
        footer.add_run(f"{report.title} · {report.imprint} · ")
        _add_field(footer, "PAGE", "1")
        properties = self.document.core_properties
        properties.title, properties.author = report.title[:255], "gridgrowth"
        properties.comments = report.imprint
        properties.created = properties.modified = datetime.now(UTC)

    def paragraph(self, text: str, style: str, new_page: bool = False) -> Paragraph:
        paragraph = self.document.add_paragraph(one_line(text))
        # By id, because python-docx searches all the styles for each one given by name.
        paragraph._p.style = self.styles[style]
        if new_page:
            paragraph.paragraph_format.page_break_before = True
        return paragraph

    def turn_paper(self, wide: bool) -> None:
        if wide != (self.section.orientation == WD_ORIENT.LANDSCAPE):
            self.section = self.document.add_section()
            self.section.orientation = WD_ORIENT.LANDSCAPE if wide else WD_ORIENT.PORTRAIT
            self.section.page_width, self.section.page_height = sorted(_A4, reverse=wide)

    def finding(self, finding: Finding) -> None:
        self.paragraph(finding.topic, "Heading 2")
        self.paragraph(finding.sentence, "Normal")
        for example in finding.examples:
            self.paragraph(self.say.pair(example.subject, example.detail), "List Bullet")

    def profile(self, profile: Profile) -> None:
        """Its values are left to the tables by year, so that a series takes about a page."""
        self.paragraph(profile.title, "Heading 2")
        self.paragraph(profile.summary, "Normal").paragraph_format.keep_with_next = True
        for start in range(0, len(profile.charts), 2):
            run = self.paragraph("", "Figure").add_run()
            for chart in profile.charts[start : start + 2]:
                _add_chart(run, chart.png, self.say.pair(profile.title, chart.title))
                run.add_text(" ")
        self._caption("Figure", self.say("Figure", "图"), profile.caption)
        for warning in profile.warnings:
            self.paragraph(warning, "Warning")

    def table(self, table: Table) -> None:
        printed = on_paper(table)
        last = self._caption("Table", self.say("Table", "表"), printed.title)
        width = Emu((self.section.page_width or 0) - 2 * _MARGIN).twips
        for number, block in enumerate(printed.blocks):
            if number:
                last = self.paragraph(self.say("(continued)", "（续表）"), "Caption")
            last.paragraph_format.keep_with_next = True
            last._p.addnext(table_element(block, width))
        for note in printed.notes:
            self.paragraph(note, "Note")

    def _caption(self, sequence: str, name: str, text: str) -> Paragraph:
        """Numbered by a field, so that Word can list the captions and refer to them."""
        caption = self.paragraph(f"{name} ", "Caption")
        _add_field(caption, rf"SEQ {name} \* ARABIC", str(next(self.numbers[sequence])))
        caption.add_run(self.say(". ", "\N{IDEOGRAPHIC SPACE}") + one_line(text))
        return caption


def _add_chart(run: Run, png: bytes, description: str) -> None:
    height = Emu(_CHART_WIDTH * (HEIGHT - FOOTER) // WIDTH)
    inline = run.add_picture(io.BytesIO(png), _CHART_WIDTH, height)._inline
    inline.attrib.update({"distL": "0", "distR": "0"})
    inline.docPr.set("descr", description)
    crop = OxmlElement("a:srcRect", {"b": str(100_000 * FOOTER // HEIGHT)})
    inline.graphic.graphicData.pic.blipFill.blip.addnext(crop)


def _add_field(paragraph: Paragraph, instruction: str, shown: str) -> None:
    field = OxmlElement("w:fldSimple", {qn("w:instr"): instruction})
    field.append(paragraph.add_run(shown)._r)
    paragraph._p.append(field)


def _set_styles(document: Any) -> dict[str, str]:
    """Returns the id of each style."""
    styles = document.styles
    styles.element.append(table_style())
    for name, (size, colour, before, after) in _STYLES.items():
        if name not in styles:
            base = styles["List Bullet" if name == "Warning" else "Normal"]
            styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH).base_style = base
        style, is_heading = styles[name], name.startswith(("Title", "Subtitle", "Heading"))
        style.element._remove_rPr()
        style.font.size, style.font.color.rgb = Pt(size), RGBColor.from_string(colour)
        style.font.bold = (is_heading and name != "Subtitle") or None
        style.font.name, east_asian = _HEADING_FONTS if is_heading else _BODY_FONTS
        style.element.rPr.rFonts.set(qn("w:eastAsia"), east_asian)
        layout = style.paragraph_format
        layout.space_before, layout.space_after = Pt(before), Pt(after)
        layout.line_spacing = 1.1 if name in ("Normal", "List Bullet") else 1
    # An exact height keeps Chinese and digits on one baseline.
    for name in ("Table Text", "Table Number"):
        styles[name].paragraph_format.line_spacing = Pt(10.5)
    styles["Table Number"].paragraph_format.alignment = ALIGN.RIGHT
    styles["Figure"].paragraph_format.keep_with_next = True
    for name in ("Caption", "Footer"):
        styles[name].paragraph_format.alignment = ALIGN.CENTER
    languages = {qn("w:val"): "en-GB", qn("w:eastAsia"): "zh-CN"}
    styles["Normal"].element.rPr.append(OxmlElement("w:lang", languages))
    # python-docx's template would open in Word 2010's compatibility mode.
    for setting in document.settings.element.iter(qn("w:compatSetting")):
        if setting.get(qn("w:name")) == "compatibilityMode":
            setting.set(qn("w:val"), "15")
    return {name: styles[name].style_id for name in _STYLES}
