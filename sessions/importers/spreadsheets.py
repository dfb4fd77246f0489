"""Tables as people and instruments save them: text with any separator and encoding, or xlsx."""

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
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"


class Line(NamedTuple):
    number: int  # as an editor or a spreadsheet counts
    cells: list[str]  # without spaces round them; at least one is not empty
    text: str  # before it was split

    def cell(self, place: int) -> str:
        return self.cells[place] if place < len(self.cells) else ""

    def with_cells(self, new: dict[int, str]) -> Line:
        return self._replace(cells=[new.get(place, cell) for place, cell in enumerate(self.cells)])


class Sheet(NamedTuple):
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


def _split(numbered: Sequence[tuple[int, str]], unwrap: bool = True) -> Sheet:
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
        return Sheet([Line(number, [text.strip()], text) for number, text in texts], "")
    widths = [text.rstrip(separator).count(separator) + 1 for _, text in texts]
    if max(widths) > MAX_COLUMNS or sum(text.count(separator) for _, text in texts) > MAX_CELLS:
        raise _beyond_limits()
    lines = (Line(number, _cells(text, separator), text) for number, text in _records(texts, separator))
    return Sheet([line for line in lines if any(line.cells)], separator)


def _spelt(cell: Any) -> str:
    """A workbook's cell as text: dates year first, and numbers without a float's noise."""
    value = cell.value
    if isinstance(value, datetime):
        moment = (value + timedelta(milliseconds=500)).replace(microsecond=0)
        has_clock = moment.time() != time() or "h" in cell.number_format.lower()
        return moment.isoformat(" ") if has_clock else moment.date().isoformat()
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        number = Decimal(f"{value:.15g}")
        return f"{number.scaleb(2):f}%" if cell.number_format.endswith("0%") else f"{number:f}"
    return "" if value is None else _ungarbled(" ".join(str(value).strip().splitlines()))


def _worksheets(data: bytes) -> Iterator[list[Line]]:
    import zipfile

    import openpyxl

    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise _beyond_limits()
    rows = cells = 0
    for sheet in openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True).worksheets:
        sheet.reset_dimensions()  # some programs state a wrong size
        lines = []
        for number, row in enumerate(sheet.iter_rows() if sheet.sheet_state == "visible" else (), 1):
            rows, cells = rows + 1, cells + len(row)
            if rows > MAX_ROWS or cells > MAX_CELLS:
                raise _beyond_limits()
            spelt = [_spelt(cell) for cell in row]
            if any(spelt[MAX_COLUMNS:]):
                raise _beyond_limits()
            if any(spelt):
                lines.append(Line(number, spelt[:MAX_COLUMNS], "\t".join(spelt)))
        yield lines


def _workbook(data: bytes) -> list[Sheet]:
    try:
        with warnings.catch_warnings(action="ignore"):
            sheets = list(_worksheets(data))
    except JjgError:
        raise
    except Exception:  # a damaged workbook raises whatever its zip and XML readers happen to
        message = Text(
            "不是可读的 xlsx 工作簿；请另存为 xlsx 或 CSV",
            "this is no readable workbook; save it as xlsx or CSV",
        )
        raise JjgError(message) from None
    return [
        Sheet(lines, "")
        if any(any(line.cells[1:]) for line in lines)
        else _split([(line.number, line.cells[0]) for line in lines])
        for lines in sheets
    ]


def read_sheets(path: Path) -> list[Sheet]:
    """Every sheet that is not empty, title rows and all. The content decides the format, not the name."""
    data = toml_reading.read_bytes(path, MAX_BYTES)
    try:
        if data.startswith(_OLD_EXCEL):
            raise JjgError(
                Text(
                    "这是旧版或加密的 Excel 文件；请另存为 xlsx 或 CSV",
                    "this is an old or encrypted Excel file; save it as xlsx or CSV",
                )
            )
        if data.startswith(b"PK\x03\x04"):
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
