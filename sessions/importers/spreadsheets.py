"""Tables as people and instruments save them: text with any separator and encoding, xlsx or xls."""

from __future__ import annotations

import codecs
import contextlib
import csv
import io
import re
import warnings
from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import datetime, time, timedelta
from decimal import Decimal
from pathlib import Path
from typing import Any, NamedTuple

from jjg.procedures.core.errors import JjgError
from jjg.procedures.core.text import Text
from jjg.sessions.store import toml_reading

MAX_BYTES = 16 * 2**20
MAX_UNPACKED_BYTES = 128 * 2**20
MAX_ROWS = 500_000
MAX_COLUMNS = 500
MAX_CELLS = 5_000_000
MAX_LINE = 20_000
DAY_ZERO = datetime(1899, 12, 30)  # a spreadsheet's date is a count of days from this

# A comma is the last resort, because it is also a decimal mark and stands in headings.
_SEPARATORS = ("\t", ";", "|", "；", ",", "，")
_LINES_OF_A_CELL = 8
_SAMPLE = 200
_ZIP = b"PK\x03\x04"
_OLD_EXCEL = (b"\xd0\xcf\x11\xe0", b"\x09\x08\x10\x00", b"\x09\x08\x08\x00")  # in its container, or bare


class Line(NamedTuple):
    number: int  # as an editor or a spreadsheet counts
    cells: list[str]  # without spaces round them; at least one is not empty
    text: str  # before it was split

    def cell(self, place: int) -> str:
        return self.cells[place] if place < len(self.cells) else ""

    def with_cells(self, new: dict[int, str]) -> Line:
        return self._replace(cells=[new.get(place, cell) for place, cell in enumerate(self.cells)])


class Worksheet(NamedTuple):
    lines: list[Line]
    separator: str  # empty where the cells are a workbook's own, or the lines were not split


def _beyond_limits() -> JjgError:
    return JjgError(
        Text(
            "表格超出限度（{rows} 行，{columns} 列，{cells} 格，每行 {line} 个字符，解压后 {size} MB）；"
            "请只导出需要的部分",
            "the table is over a limit ({rows} rows, {columns} columns, {cells} cells, {line} characters "
            "a line, {size} MB unpacked); export only the part that is needed",
            rows=MAX_ROWS, columns=MAX_COLUMNS, cells=MAX_CELLS, line=MAX_LINE,
            size=MAX_UNPACKED_BYTES // 2**20,
        )
    )  # fmt: skip


def _is_chinese(data: bytes) -> bool:
    """A Western "°C" is valid GBK too, but a rare character: Chinese text is mostly common ones."""
    wide = re.sub(r"[\x00-\x7f]+", "", data.decode("gb18030", "replace"))
    return "\ufffd" not in wide and len(wide.encode("gb2312", "ignore")) > len(wide)


def _decode(data: bytes) -> str:
    is_wide = (
        data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        or data[:400].count(0) > len(data[:400]) / 4
    )
    if is_wide:
        return toml_reading.decode(data)
    data = data.replace(b"\0", b"")  # a serial line's noise
    try:
        text = data.decode("utf-8-sig")
    except UnicodeDecodeError:
        text = data.decode("gb18030" if _is_chinese(data) else "cp1252", "replace")
    return text.rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def _ungarbled(text: str) -> str:
    """UTF-8 that was once opened as Western text.

    >>> _ungarbled("Temp/â„ƒ"), _ungarbled("°C")
    ('Temp/℃', '°C')
    """
    if not text.isascii():
        with contextlib.suppress(UnicodeError):
            return text.encode("cp1252").decode("utf-8").lstrip("\ufeff")
    return text


def _cells(text: str, separator: str) -> list[str]:
    if '"' not in text:
        return [cell.strip() for cell in text.split(separator)]
    try:
        return [cell.strip() for cell in next(csv.reader([text], delimiter=separator, skipinitialspace=True))]
    except csv.Error:
        return [text.strip()]


def _is_closed(text: str, separator: str) -> bool:
    try:
        next(csv.reader([text], delimiter=separator, skipinitialspace=True, strict=True))
    except csv.Error:
        return False
    return True


def _separator(texts: Sequence[str]) -> str:
    """The first that splits about as many lines alike as any other does."""
    if stated := re.fullmatch(r'"?sep=([^\w"])"?', texts[0].strip(" ")):
        return stated[1]
    sample = texts if len(texts) <= 2 * _SAMPLE else [*texts[:_SAMPLE], *texts[-_SAMPLE:]]
    alike = {}
    for separator in _SEPARATORS:
        rows = (_cells(text, separator) for text in sample if separator in text)
        widths = Counter(len(cells) for cells in rows if sum(map(bool, cells)) > 1)
        alike[separator] = max(widths.values(), default=0)
    most = max(alike.values())
    return next((each for each in _SEPARATORS if most and 2 * alike[each] > most), "")


def _records(texts: Sequence[tuple[int, str]], separator: str) -> Iterator[tuple[int, str]]:
    """A quoted cell may run over a few lines. A quote that is never closed spoils only its own line."""
    place = 0
    while place < len(texts):
        number, text = texts[place]
        place += 1
        if text.count('"') % 2 and not _is_closed(text, separator):
            following = [each for _, each in texts[place : place + _LINES_OF_A_CELL]]
            last = next((n for n, each in enumerate(following, 1) if each.count('"') % 2), 0)
            whole = " ".join([text, *following[:last]])
            if last and _is_closed(whole, separator):
                text, place = whole, place + last
        yield number, text


def _split(numbered: Sequence[tuple[int, str]], unwrap: bool = True) -> Worksheet:
    texts = [(number, _ungarbled(text)) for number, text in numbered if text.strip()]
    if any(len(text) > MAX_LINE for _, text in texts):
        raise _beyond_limits()
    separator = _separator([text for _, text in texts]) if texts else ""
    if not separator and unwrap:  # whole lines in the first column, saved again as text
        bare = ((number, text.strip().rstrip(",;")) for number, text in texts)
        return _split(
            [
                (n, text[1:-1].replace('""', '"') if text[:1] == '"' == text[-1:] else text)
                for n, text in bare
            ],
            False,
        )
    if not separator:
        return Worksheet([Line(number, [text.strip()], text) for number, text in texts], "")
    widths = [text.rstrip(separator).count(separator) + 1 for _, text in texts]
    if max(widths) > MAX_COLUMNS or sum(text.count(separator) for _, text in texts) > MAX_CELLS:
        raise _beyond_limits()
    lines = (Line(number, _cells(text, separator), text) for number, text in _records(texts, separator))
    return Worksheet([line for line in lines if any(line.cells)], separator)


def _spelt(value: object, number_format: str) -> str:
    """A workbook's cell as text: dates year first, and numbers with the zeros shown and no float's noise."""
    if isinstance(value, datetime):
        moment = (value + timedelta(milliseconds=500)).replace(microsecond=0)
        has_clock = moment.time() != time() or "h" in number_format.lower()
        return moment.isoformat(" ") if has_clock else moment.date().isoformat()
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        is_percent = number_format.endswith("0%")
        number = Decimal(f"{value:.15g}").scaleb(2 * is_percent)
        if (shown := re.match(r"[#,]*0\.(0+)", number_format)) and round(value, len(shown[1])) == value:
            number += Decimal(0).scaleb(-len(shown[1]))
        return f"{number:f}{'%' * is_percent}"
    return "" if value is None else _ungarbled(" ".join(str(value).strip().splitlines()))


def _xlsx(data: bytes) -> Iterator[Iterator[list[str]]]:
    import zipfile

    import openpyxl

    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise _beyond_limits()
    for sheet in openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True).worksheets:
        if sheet.sheet_state == "visible":
            sheet.reset_dimensions()  # some programs state a wrong size
            yield (
                [_spelt(cell.value, cell.number_format or "") for cell in row] for row in sheet.iter_rows()
            )


def _xls(data: bytes) -> Iterator[Iterator[list[str]]]:
    import xlrd  # type: ignore[import-untyped]

    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )

    def spelt(cell: Any) -> str:
        value = cell.value
        if cell.ctype == xlrd.XL_CELL_DATE:
            moment = xlrd.xldate_as_datetime(value, book.datemode)
            value = moment if value >= 1 else (moment + timedelta(milliseconds=500)).strftime("%H:%M:%S")
        elif cell.ctype in (xlrd.XL_CELL_BOOLEAN, xlrd.XL_CELL_ERROR):  # both are stored as small numbers
            value = bool(value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else xlrd.error_text_from_code[value]
        shown = book.format_map.get(book.xf_list[cell.xf_index].format_key)
        return _spelt(value, (shown and shown.format_str) or "")

    for sheet in book.sheets():
        if not sheet.visibility:
            yield ([spelt(cell) for cell in row] for row in sheet.get_rows())


def _workbook(data: bytes) -> list[Worksheet]:
    sheets: list[list[Line]] = []
    rows = cells = 0
    try:
        with warnings.catch_warnings(action="ignore"):
            for sheet in _xlsx(data) if data.startswith(_ZIP) else _xls(data):
                sheets.append([])
                for number, row in enumerate(sheet, 1):
                    rows, cells = rows + 1, cells + len(row)
                    if rows > MAX_ROWS or cells > MAX_CELLS or any(row[MAX_COLUMNS:]):
                        raise _beyond_limits()
                    if any(row):
                        sheets[-1].append(Line(number, row[:MAX_COLUMNS], "\t".join(row)))
    except JjgError:
        raise
    except Exception:  # a damaged workbook raises whatever its readers happen to
        message = Text(
            "不是可读的工作簿，可能已损坏或加密；请另存为 xlsx 或 CSV",
            "this is no readable workbook, and may be damaged or encrypted; save it as xlsx or CSV",
        )
        raise JjgError(message) from None
    return [
        Worksheet(lines, "")
        if any(any(line.cells[1:]) for line in lines)
        else _split([(line.number, line.cells[0]) for line in lines])
        for lines in sheets
    ]


def read_sheets(path: Path) -> list[Worksheet]:
    """Every sheet that is not empty, title rows and all. The content decides the format, not the name."""
    data = toml_reading.read_bytes(path, MAX_BYTES)
    try:
        if data.startswith((_ZIP, *_OLD_EXCEL)):
            sheets = _workbook(data)
        elif (text := _decode(data)).count("\n") > MAX_ROWS:
            raise _beyond_limits()
        else:
            sheets = [_split(list(enumerate(text.split("\n"), 1)))]
        if not any(sheet.lines for sheet in sheets):
            raise JjgError(Text("文件是空的；请重新导出", "the file is empty; export it again"))
    except JjgError as error:
        raise error.in_file(path) from None
    return [sheet for sheet in sheets if sheet.lines]


def read_rows(path: Path) -> list[list[str]]:
    """The cells of the longest sheet, without its empty rows."""
    return [line.cells for line in max(read_sheets(path), key=lambda sheet: len(sheet.lines)).lines]
