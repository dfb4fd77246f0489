"""Register entries from a CSV or xlsx table of certificate values. One mistake refuses the whole table."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from jjg.procedures.core import kinds
from jjg.procedures.core.document import Document
from jjg.procedures.core.errors import JjgError
from jjg.procedures.core.fields import Field, declared
from jjg.procedures.core.inputs import Certified
from jjg.procedures.core.parsing import narrow, quoted, read_mass
from jjg.procedures.core.register import TABLES
from jjg.procedures.core.text import Text, joined
from jjg.sessions.importers.register.columns import CONVENTIONAL_MASS, Column, is_unit, models, read_headings
from jjg.sessions.importers.register.dates import is_day_first, with_plain_dates
from jjg.sessions.importers.spreadsheets import Worksheet, read_sheets
from jjg.sessions.lab.folder import Lab
from jjg.sessions.lab.register import Incoming, name_of

_NO_TABLE = Text(
    "找不到表头和它下面的数据；应有一行写明编号等各列，如：编号, 标称值, 等级, 修正值 (mg), "
    "U (mg), 证书编号, 有效期至",
    "no headings with rows under them; one row should name the id and the other columns, like: "
    "id, nominal, class, correction (mg), U (mg), certificate, valid until",
)
_BLANKS = {"", "-", "--", "—", "——", "–", "/", "n/a", "na", "无"}
_OF_A_CERTIFICATE = ("valid_until", "correction_mg", "uncertainty_mg", "volume_l", "area_cm2")
_TOTAL = re.compile(r"(?i)(?:(?:sub|grand )?total|sum|[合总小共] *计)[:：]?")
_Cells = list[tuple[Column, str]]  # those of a row that hold something


class Imported(NamedTuple):
    entries: list[Incoming]
    notes: list[Text]  # what was passed over, and what is doubtful


def read_table(path: Path, lab: Lab) -> Imported:
    """Every sheet that has headings is read."""
    found, first_seen = Imported([], []), dict[tuple[str, str], Text]()
    known = {(table, name_of(entry)): entry for table in TABLES for entry in lab.document.get(table, ())}
    sheets = read_sheets(path)
    try:
        for place, columns, cells in _rows(sheets, found.notes):
            try:
                table, values, doubts = _entry(_cells(cells, columns), known)
                if (first := first_seen.setdefault((table, values["id"]), place)) is not place:
                    message = Text(
                        "编号 {id} 与{first}重复；请各用各的编号",
                        "the id {id} is in {first} too; give each its own",
                        id=quoted(values["id"]), first=first,
                    )  # fmt: skip
                    raise JjgError(message)
            except JjgError as error:
                raise JjgError(_at(place, error.message)) from None
            found.entries.append((table, values))
            found.notes.extend(_at(place, doubt) for doubt in doubts)
        if not found.entries:
            raise JjgError(_NO_TABLE)
    except JjgError as error:
        raise JjgError(
            Text("{what}。未导入任何内容", "{what}. Nothing was imported", what=error.message), file=path
        ) from None
    return found


def _at(place: Text, what: Text) -> Text:
    return Text("{place}：{what}", "{place}: {what}", place=place, what=what)


def _rows(sheets: Sequence[Worksheet], notes: list[Text]) -> Iterator[tuple[Text, list[Column], list[str]]]:
    """Each row of values with its place and its headings. Another table may follow under its own."""
    for count, sheet in enumerate(sheets, 1):
        of_sheet = Text("第 {n} 张表", "sheet {n}, ", n=count) if len(sheets) > 1 else ""
        columns: list[Column] = []
        day_first = is_day_first(cell for line in sheet.lines for cell in line.cells)
        for number, cells, _ in sheet.lines:
            place = Text("{sheet}第 {n} 行", "{sheet}row {n}", sheet=of_sheet, n=number)
            filled = [cell for cell in cells if cell]
            if headings := read_headings(cells):
                columns = headings
                if unused := [quoted(each.heading) for each in columns if each.heading and not each.keys]:
                    note = Text("未使用的列：{names}", "columns not used: {names}", names=joined(unused))
                    notes.append(_at(place, note))
            elif all(is_unit(cell) or cell in _BLANKS for cell in filled):
                units = {n: cell for n, cell in enumerate(cells) if is_unit(cell)}
                columns = [
                    c._replace(unit=c.unit or units.get(c.place, "").strip("()[]（）")) for c in columns
                ]
            elif columns and (len(filled) == 1 or _TOTAL.fullmatch(filled[0])):
                found = quoted(filled[0])
                note = Text("{found} 不是登记项，已略过", "{found} is no entry; passed over", found=found)
                notes.append(_at(place, note))
            elif columns:
                yield place, columns, with_plain_dates(cells, columns, day_first)
        if not columns and of_sheet:
            notes.append(
                Text("{sheet}没有表头，已略过", "{sheet}with no headings, is passed over", sheet=of_sheet)
            )


def _cells(row: Sequence[str], columns: Sequence[Column]) -> _Cells:
    named = max(column.place for column in columns if column.heading) + 1
    if any(row[named:]):
        raise JjgError(
            Text(
                "字段比表头多；含分隔符的值要加引号，小数点请用 .",
                "more fields than headings; quote a value that holds the separator, and write decimals "
                "with a point",
            )
        )
    pairs = zip(columns, row, strict=False)
    return [(column, cell) for column, cell in pairs if column.keys and narrow(cell).lower() not in _BLANKS]


def _entry(cells: _Cells, known: dict[tuple[str, str], Document]) -> tuple[str, Document, list[Text]]:
    """The row as the kind of entry that has a key for each of its values."""
    id_ = next((narrow(cell) for column, cell in cells if "id" in column.keys), None)
    if not id_:
        raise JjgError(Text("没有编号；请补上", "it has no id; give it one"))

    def fitness(candidate: tuple[str, type[Certified]]) -> tuple[int, ...]:
        table, model = candidate
        keys = [key for column, _ in cells if (key := _key(column, model))]
        old = known.get((table, id_), {})
        special = model is Certified or not declared(Certified).keys() >= set(keys)
        return len(keys), bool(old), len(old.keys() & declared(model).keys()), special

    best = max(map(fitness, models()))
    refusals: list[JjgError] = []
    for table, model in models():
        if fitness((table, model)) == best:
            try:
                return table, *_renewing(known.get((table, id_), {}), *_values(cells, model))
            except JjgError as error:
                refusals.append(error)
    raise refusals[0]


def _renewing(old: Document, values: Document, doubts: list[Text]) -> tuple[Document, list[Text]]:
    """An entry keeps what the table does not give. Say where that may belong to its last certificate."""
    if "uncertainty_mg" in values and "k" in old:
        values = {**values, "k": values.get("k", 2)}
    renewed = values.get("certificate", old.get("certificate")) != old.get("certificate")
    kept = [key for key in _OF_A_CERTIFICATE if renewed and key in old and key not in values]
    if "volume_cm3" in values and "density_kg_m3" in old and "density_kg_m3" not in values:
        kept.append("density_kg_m3")
    if kept:
        doubts.append(
            Text("仍沿用原来的 {keys}；请核对", "it keeps its old {keys}; check that", keys=joined(kept))
        )
    if "uncertainty_mg" in values and "correction_mg" not in old | values:
        doubts.append(Text("没有修正值，将按标称值使用", "it has no correction, so its nominal will be used"))
    if "valid_until" not in old | values:
        doubts.append(Text("没有有效期；使用前请补上", "it has no date of expiry; add one before it is used"))
    return values, doubts


def _key(column: Column, model: type) -> str | None:
    fields = declared(model)
    usable = (key for key in column.keys if ("correction_mg" if key == CONVENTIONAL_MASS else key) in fields)
    return next(usable, None)


def _values(cells: _Cells, model: type) -> tuple[Document, list[Text]]:
    fields = {key: field for key, (_, field) in declared(model).items()}
    values: Document = {}
    for column, cell in cells:
        try:
            key = _key(column, model)
            if key is None:
                raise JjgError(
                    Text(
                        "与这一行的其他值不属于同一类器具；请清空",
                        "this does not go with the row's other values; clear it",
                    )
                )
            if key in values:
                raise JjgError(
                    Text("有两列都表示 {key}；请删去一列", "two columns give {key}; remove one", key=key)
                )
            values[key] = _value(fields["correction_mg" if key == CONVENTIONAL_MASS else key], column, cell)
        except JjgError as error:
            raise JjgError(
                Text("{heading}：{why}", "{heading}: {why}", heading=column.heading, why=error.message)
            ) from None
    stated = (column.coverage for column, _ in cells if column.coverage and "k" in fields)
    if "k" not in values and (coverage := next(stated, None)):
        values["k"] = fields["k"].kind.parse(coverage, "")
    if (mass_mg := values.pop(CONVENTIONAL_MASS, None)) is not None and "correction_mg" not in values:
        if "nominal" not in values:
            raise JjgError(
                Text("有约定质量而没有标称值；请补上", "a conventional mass needs its nominal; add it")
            )
        values["correction_mg"] = mass_mg - read_mass(values["nominal"])
    doubts = [doubt for key, value in values.items() if (doubt := fields[key].doubt(value))]
    return {key: values[key] for key in fields if key in values}, doubts


def _value(field: Field, column: Column, cell: str) -> Any:
    if isinstance(field.kind, kinds.Choice):
        try:
            return field.kind.parse(cell, "")
        except JjgError:
            return field.kind.parse(re.sub(r"(?i)^(?:class|grade)|等?级$|等$", "", cell).strip(), "")
    if not isinstance(field.kind, kinds.Number | kinds.Mass):
        return field.kind.parse(cell, "")
    cell = narrow(cell).removeprefix("±") if field.key.startswith(("u_", "uncertainty")) else narrow(cell)
    if not cell[-1:].isdigit() or re.search(r"m[23]$", cell):  # it has a unit of its own
        return field.kind.parse(cell, field.unit)
    # Certificates give masses in mg, µg or g, so none is assumed.
    if not column.unit and (field.unit in ("mg", "g") or isinstance(field.kind, kinds.Mass)):
        raise JjgError(
            Text(
                "{found} 没有单位；请写在表头里，如“{heading} ({unit})”",
                '{found} has no unit; put it in the heading, like "{heading} ({unit})"',
                found=quoted(cell), heading=column.heading, unit=field.unit or "g",
            )
        )  # fmt: skip
    same = column.unit.lower() == field.unit.lower().translate(str.maketrans("²³", "23"))
    return field.kind.parse(cell if same else f"{cell} {column.unit}", field.unit)
