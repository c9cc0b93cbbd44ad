"""Faults in the values of rows that cannot be read, so that one refusal lists them all."""

import math

from gridgrowth.reading.context import Job, Setting
from gridgrowth.reading.formats.excel import NEVER_CALCULATED
from gridgrowth.reading.meaning import Meaning, fits
from gridgrowth.vocabulary.indicators import INDICATORS
from gridgrowth.vocabulary.units import UNITS, convert


def not_a_number(address: str, text: str, job: Job) -> None:
    mark = job.stated.options.get("decimal")
    cause = f"{text[:60]!r} is not a number" + (f" with {mark!r} as decimal mark." if mark else ".")
    if text == NEVER_CALCULATED:
        cause = "the formula has no stored result. Open the workbook in Excel and save it."
    elif text.startswith("#"):
        cause = f"{text} is a spreadsheet error, not a number."
    job.problem(address, cause, f"“{text[:60]}”不是数值。")


def check_unplaced(row: int, column: int, meaning: Meaning, setting: Setting) -> None:
    """Only what is wrong by either decimal mark is reported."""
    sheet = setting.table.sheet
    code, address = sheet.codes[row, column], sheet.grid.address(row, column)
    text = sheet.text(row, column)
    numbers = [n for n in (sheet.by_point[code], sheet.by_comma[code]) if math.isfinite(n)]
    if not numbers:
        not_a_number(address, text, setting.job)
        return
    most = math.inf
    indicator = INDICATORS.get(meaning.indicator)
    unit = UNITS.get(sheet.units[code] or meaning.unit)
    if indicator and unit and fits(unit, indicator):
        most = convert(indicator.maximum, UNITS[indicator.unit], unit)
    if not any(0 <= number <= most for number in numbers):
        setting.job.problem(address, f"{text} is out of range.", f"“{text}”超出取值范围。")
