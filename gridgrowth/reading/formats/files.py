"""A file to grids of cells. The format is taken from the content, never from the name."""

import io
import re
from decimal import Decimal
from pathlib import Path
from typing import Any
from zipfile import ZipFile

import numpy as np
import pyarrow as pa
from pyarrow import parquet

from gridgrowth.errors import EnvironmentFault, InputError, refusal
from gridgrowth.reading.formats.decoding import decode
from gridgrowth.reading.formats.delimited import text_grid
from gridgrowth.reading.formats.documents import docx_grids, ods_grids
from gridgrowth.reading.formats.excel import xls_grids, xlsx_grids
from gridgrowth.reading.grid import (
    MOST_FILE_BYTES,
    MOST_UNPACKED_BYTES,
    Cell,
    Grid,
    check_cell_count,
    check_size,
    encrypted,
)

_ZIP, _OLE, _PARQUET = b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"PAR1"
_SAVE_AS = "Open it in Excel and save it as XLSX or CSV."
_FOREIGN = (
    (rb"%PDF", "a PDF", "Copy the table and paste it into a text file or a workbook."),
    (rb"\x89PNG|\xff\xd8\xff|GIF8", "a picture", "Type or paste the table into a workbook."),
    (rb"\x1f\x8b|Rar!|7z\xbc\xaf", "a compressed archive", "Unpack it first."),
    (rb"\{\\rtf", "an RTF document", "Open it in Word and save it as DOCX."),
    (rb"(?i)\s*<(?:!doctype|html|table|meta|head|body)", "a web page (HTML)", _SAVE_AS),
    (rb"\s*<\?xml", "XML", _SAVE_AS),
    (rb'\s*\[?\s*\{\s*"', "JSON", "Save the table as CSV."),
    (rb"version https://git-lfs", "a Git LFS pointer", "Fetch the file itself."),
)


def is_text(head: bytes) -> bool:
    """Whether a file that starts with these bytes is no workbook, document or Parquet file."""
    return not head.startswith((_ZIP, _OLE, _PARQUET))


def read_grids(path: Path, encoding: str | None = None) -> list[Grid]:
    """Every sheet or table of a file, hidden ones included."""
    data, file = _read_bytes(path), path.name
    if is_text(data):
        return [_text(data, file, encoding)]
    try:
        if data.startswith(_PARQUET):
            return [_parquet(data, file)]
        return _zipped(data, file) if data.startswith(_ZIP) else _compound(data, file)
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    # Each library fails in its own ways on a broken file, and calamine's panics are no Exception.
    except BaseException as error:
        raise refusal(
            file,
            "the file is damaged or truncated, and cannot be opened.",
            "Copy or download it again. If Excel can open it, save a new copy from there.",
        ) from error


def _read_bytes(path: Path) -> bytes:
    if not path.is_file():
        cause = "this is not a file." if path.exists() else "there is no such file."
        raise refusal(str(path), cause, "Check the path.")
    try:
        check_size(path.stat().st_size, MOST_FILE_BYTES, "is", path.name)
        return path.read_bytes()
    except OSError as error:
        raise EnvironmentFault.of(error) from error


def _text(data: bytes, file: str, encoding: str | None) -> Grid:
    for signature, what, remedy in _FOREIGN:
        if re.match(signature, data[:200].removeprefix(b"\xef\xbb\xbf")):
            raise refusal(file, f"the file is {what}, which gridgrowth does not read.", remedy)
    text, encoding = decode(data, file, encoding)
    if not text or text.isspace():
        raise refusal(file, "the file is empty.", "Save or copy it again.")
    grid = text_grid(text, file)
    grid.origin = f"{encoding} {grid.origin}"
    return grid


def _zipped(data: bytes, file: str) -> list[Grid]:
    with ZipFile(io.BytesIO(data)) as archive:
        members, names = archive.infolist(), archive.namelist()
        check_size(sum(m.file_size for m in members), MOST_UNPACKED_BYTES, "unpacks to", file)
        if any(member.flag_bits & 1 for member in members) or "encrypted-package" in names:
            raise encrypted(file)
        if "xl/workbook.xml" in names:
            return xlsx_grids(data, archive, file)
        if "word/document.xml" in names:
            return docx_grids(archive, file)
        if "content.xml" in names:
            return ods_grids(archive, file)
    if "xl/workbook.bin" in names:
        raise refusal(file, "the file is a binary workbook (XLSB).", _SAVE_AS)
    raise refusal(file, "the file is a ZIP archive, not a workbook.", "Unpack it first.")


def _compound(data: bytes, file: str) -> list[Grid]:
    def has_stream(name: str) -> bool:
        return f"{name}\0".encode("utf-16-le") in data

    if has_stream("EncryptedPackage") or has_stream("EncryptionInfo"):
        raise encrypted(file)
    if has_stream("WordDocument") and not has_stream("Workbook"):
        raise refusal(file, "the file is an old Word document (DOC).", "Save it as DOCX.")
    return xls_grids(data, file)


def _parquet(data: bytes, file: str) -> Grid:
    source = parquet.ParquetFile(io.BytesIO(data))
    about = source.metadata
    check_cell_count(about.num_rows * about.num_columns, file)
    unpacked = sum(about.row_group(i).total_byte_size for i in range(about.num_row_groups))
    check_size(unpacked, MOST_UNPACKED_BYTES, "unpacks to", file)
    names = [name for name in source.schema_arrow.names if not name.startswith("__index_level_")]
    table = parquet.read_table(io.BytesIO(data), columns=names, read_dictionary=names)
    cells = np.empty((table.num_rows + 1, len(names)), dtype=object)
    cells[0] = names
    for index, column in enumerate(table.columns):
        if column.type == pa.float32():
            # Through text, so that 99.9 does not become 99.9000015.
            column = column.cast(pa.string()).cast(pa.float64())
        coded = column.combine_chunks().dictionary_encode()
        distinct = [*map(_parquet_cell, coded.dictionary.to_pylist()), ""]
        codes = coded.indices.cast(pa.int64()).fill_null(-1).to_numpy()
        cells[1:, index] = np.array(distinct, dtype=object)[codes]
    return Grid(cells, origin="a Parquet file")


def _parquet_cell(value: Any) -> Cell:
    if value is None or value != value:
        return ""
    if isinstance(value, Decimal):
        return float(value)
    return value if isinstance(value, Cell) and not isinstance(value, bool) else str(value)
