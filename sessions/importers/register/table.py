"""Register entries from a table of certificate values. One mistake refuses the whole table."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby, pairwise
from pathlib import Path
from typing import NamedTuple

from jjg.procedures.core.errors import JjgError
from jjg.procedures.core.parsing import narrow, quoted
from jjg.procedures.core.text import Text, joined
from jjg.sessions.importers.choices import (
    SHOWN_ROWS,
    UNUSED,
    Choices,
    Meaning,
    Shown,
    UnsettledError,
    flag,
    resolved,
)
from jjg.sessions.importers.register import dates, dcc
from jjg.sessions.importers.register.columns import Column, is_unit, meanings, read_heading, read_headings
from jjg.sessions.importers.register.entries import Cells, EntryReader
from jjg.sessions.importers.spreadsheets import Line, Worksheet, read_sheets
from jjg.sessions.lab.folder import Lab
from jjg.sessions.lab.register import Incoming

_NO_TABLE = Text(
    "找不到表头和它下面的数据；应有一行写明各列，如："
    "编号, 标称值, 等级, 修正值 (mg), U (mg), 证书编号, 有效期至",
    "no headings with rows under them; one row should name the columns, like: "
    "id, nominal, class, correction (mg), U (mg), certificate, valid until",
)
_TOO_MANY = Text(
    "字段比表头多；含分隔符的值要加引号，小数点请用 .",
    "more fields than headings; quote a value that holds the separator, and write decimals with a point",
)
_BLANKS = {"", "-", "--", "—", "——", "–", "/", "n/a", "na", "无"}
_TOTAL = re.compile(r"(?i)(?:(?:sub|grand )?total|sum|[合总小共] *计)[:：]?")
_OF_A_SET = ("serial", "class", "certificate", "valid_until")  # a certificate gives these once


class Imported(NamedTuple):
    entries: list[Incoming]
    notes: list[Text]  # what was passed over, and what is doubtful


class _Table(NamedTuple):
    sheet: Text | str
    titles: list[Line]
    line: int  # of its headings
    columns: list[Column]
    rows: list[Line]

    def at(self, line: int | str, what: Text) -> Text:
        return Text("{sheet}第 {n} 行：{what}", "{sheet}row {n}: {what}", sheet=self.sheet, n=line, what=what)


class RegisterFile:
    """A file's tables, before it is settled what their columns mean."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._notes: list[Text] = []
        sheets = dcc.read_dcc(path) or read_sheets(path)
        self._tables = [
            table
            for n, sheet in enumerate(sheets, 1)
            for table in self._tables_in(sheet, Text("第 {n} 张表", "sheet {n}, ", n=n) if sheets[1:] else "")
            if table.rows
        ]
        if not self._tables:  # no heading is known, so the user is asked about the widest row and those below
            lines = max(sheets, key=lambda sheet: len(sheet.lines)).lines
            top = max(lines, key=lambda line: sum(map(bool, line.cells)))
            columns = [read_heading(place, cell) for place, cell in enumerate(top.cells)]
            self._tables = [_Table("", [], top.number, columns, lines[lines.index(top) + 1 :])]
            if not self._tables[0].rows:
                raise refused(JjgError(_NO_TABLE), path)

    def _tables_in(self, sheet: Worksheet, name: Text | str) -> list[_Table]:
        """Another table may follow under headings of its own."""
        tables, titles = list[_Table](), list[Line]()
        for line in sheet.lines:
            filled = [cell for cell in line.cells if cell]
            if columns := read_headings(line.cells):
                tables.append(_Table(name, titles, line.number, columns, []))
                titles = []
            elif not tables:
                titles.append(line)
            elif all(is_unit(cell) or cell in _BLANKS for cell in filled):
                units = [cell.strip("()[]（）") if is_unit(cell) else "" for cell in line.cells]
                for place, (column, unit) in enumerate(zip(tables[-1].columns, units, strict=False)):
                    tables[-1].columns[place] = column._replace(unit=column.unit or unit)
            elif len(filled) == 1 or _TOTAL.fullmatch(filled[0]):
                note = Text("{it} 不是登记项，已略过", "{it} is no entry; passed over", it=quoted(filled[0]))
                self._notes.append(tables[-1].at(line.number, note))
                titles.append(line)
            else:
                tables[-1].rows.append(line)
        if not tables and name:
            self._notes.append(Text("{it}没有表头，已略过", "{it}with no headings, is passed over", it=name))
        return tables

    def _name(self, table: _Table, column: Column) -> str:
        """Its number; "2.5" is the fifth column of the second table."""
        return f"{self._tables.index(table) + 1}." * (len(self._tables) > 1) + str(column.place + 1)

    def _chosen(self, choices: Choices) -> dict[str, Meaning]:
        named = [(self._name(table, each), each.heading) for table in self._tables for each in table.columns]
        return resolved(choices, named)

    def _columns(self, table: _Table, chosen: Mapping[str, Meaning]) -> list[Column]:
        """With the user's meanings. A column that the user has given a meaning takes it from any other."""
        said = {
            each.place: chosen[name] for each in table.columns if (name := self._name(table, each)) in chosen
        }
        taken = {meaning.key for meaning in said.values()}
        columns = []
        for column in table.columns:
            if meaning := said.get(column.place):
                keys = () if meaning.key == UNUSED else (meaning.key,)
                columns.append(column._replace(keys=keys, unit=meaning.unit or column.unit))
            else:
                columns.append(
                    column._replace(keys=() if taken.intersection(column.keys[:1]) else column.keys)
                )
        return columns

    def shown(self, choices: Choices) -> list[Shown]:
        chosen = self._chosen(choices)
        return [
            Shown(
                self._name(table, column),
                column.heading,
                [row.cell(column.place) for row in table.rows[:SHOWN_ROWS]],
                Meaning(column.keys[0], column.unit) if column.keys else None,
            )
            for table in self._tables
            for column in self._columns(table, chosen)
            if column.heading or any(row.cell(column.place) for row in table.rows)
        ]

    def has_unit(self, name: str) -> bool:
        """Whether the heading or the cells of a column give one."""
        return any(
            column.unit or not table.rows[0].cell(column.place)[-1:].isdigit()
            for table in self._tables
            for column in table.columns
            if self._name(table, column) == name
        )

    def _unused(
        self, table: _Table, columns: Sequence[Column], chosen: Mapping[str, Meaning]
    ) -> Iterator[Text]:
        """Names the columns that are left out, and stops at one that may matter."""
        of_weights = any("nominal" in column.keys for column in columns)
        unused = [each for each in columns if each.heading and not each.keys]
        for column in unused:
            name = self._name(table, column)
            has_figures = any(
                re.match(r"[±+−\- ]*[0-9.]", narrow(row.cell(column.place))) for row in table.rows
            )
            is_open = name not in chosen and not table.columns[column.place].keys
            if is_open and has_figures and (keys := column.looks_like(of_weights=of_weights)):
                question = Text(
                    "{heading} 这一列可能要紧，但分不清是{what}",
                    "the column {heading} may matter, and it is not clear whether it is: {what}",
                    heading=quoted(column.heading),
                    what=joined(
                        [*(meanings()[key].label for key in keys), Text("别的", "other")], "还是", " / "
                    ),
                )
                raise UnsettledError(
                    question, (flag(name, key) for key in (*keys, UNUSED)), name, (*keys, UNUSED)
                )
        if not any(column.keys for column in columns):
            raise UnsettledError(_NO_TABLE, [flag("1", "id"), flag("2", "nominal")], "1")
        if names := [quoted(each.heading) for each in unused]:
            yield table.at(table.line, Text("未使用的列：{it}", "columns not used: {it}", it=joined(names)))

    def read(self, lab: Lab, choices: Choices) -> Imported:
        chosen, reader = self._chosen(choices), EntryReader(lab)
        found, first_seen = Imported([], [*self._notes]), dict[tuple[str, str], int]()
        for table in self._tables:
            columns = self._columns(table, chosen)
            found.notes.extend(self._unused(table, columns, chosen))
            has_ids = any("id" in column.keys for column in columns)
            doubted: dict[Text, list[int]] = {}
            for line, cells in _rows(table, columns, choices.date_order):
                try:
                    kind, values, doubts = reader.entry(cells, has_ids=has_ids)
                    if (first := first_seen.get((kind, values["id"]))) is not None:
                        message = Text(
                            "编号 {id} 与第 {n} 行重复；请各用各的编号",
                            "the id {id} is in row {n} too; give each its own",
                            id=quoted(values["id"]), n=first,
                        )  # fmt: skip
                        raise JjgError(message)
                except UnsettledError as error:
                    column = columns[int(error.column or 0)]
                    name, key = self._name(table, column), column.keys[0]
                    flags = (flag(name, Meaning(key, unit)) for unit in ("mg", "g", "ug", "kg"))
                    raise UnsettledError(table.at(line, error.question), flags, name, [key]) from None
                except JjgError as error:
                    raise JjgError(table.at(line, error.message)) from None
                first_seen[kind, values["id"]] = line
                found.entries.append((kind, values))
                for doubt in doubts:
                    doubted.setdefault(doubt, []).append(line)
            found.notes.extend(table.at(_spans(lines), doubt) for doubt, lines in doubted.items())
        return found


def _spans(lines: Sequence[int]) -> str:
    """
    >>> _spans([2, 3, 4, 7])
    '2–4, 7'
    """
    runs = [[line for _, line in run] for _, run in groupby(enumerate(lines), lambda pair: pair[1] - pair[0])]
    return ", ".join(f"{run[0]}–{run[-1]}" if run[1:] else str(run[0]) for run in runs)


def _stated_in(titles: Sequence[Line]) -> Iterator[tuple[Column, str]]:
    """What the lines above a table say of the whole set, as in "Serial number: 4402"."""
    for line in titles:
        words = [
            word for cell in line.cells for word in re.split(r"(?<=\D):\s*|\s{2,}", narrow(cell)) if word
        ]
        for name, value in pairwise(words):
            if (
                set((column := read_heading(-1, name)).keys[:1]) & set(_OF_A_SET)
                and not read_heading(0, value).keys
            ):
                yield column, value


def _rows(table: _Table, columns: Sequence[Column], order: str | None) -> Iterator[tuple[int, Cells]]:
    """The cells of each row that hold something."""
    ids = next((column for column in columns if "id" in column.keys), None)
    nominal = next((column for column in columns if "nominal" in column.keys), None)
    if ids and nominal and not any("serial" in column.keys for column in columns):
        different = Counter(
            own for own, _ in {(row.cell(ids.place), row.cell(nominal.place)) for row in table.rows}
        )
        if all(count > 1 for count in different.values()) and any(different):  # it is the number of the set
            columns, ids = (
                [each._replace(keys=("serial",)) if each is ids else each for each in columns],
                None,
            )
    # Where the pieces of a set have no ids, what is common to them may be written only once.
    is_set = bool(nominal and not ids)
    common = {column.keys[0]: (column, value) for column, value in _stated_in(table.titles) if is_set}
    dated = [row.cell(each.place) for each in columns if "valid_until" in each.keys for row in table.rows]
    order = order or dates.order_of([*dated, *(value for _, value in common.values())], table.rows)
    named = max((column.place for column in columns if column.heading or column.keys), default=0) + 1
    for row in table.rows:
        if any(row.cells[named:]):
            raise JjgError(table.at(row.number, _TOO_MANY))
        pairs = zip(columns, row.cells, strict=False)
        cells = [(each, cell) for each, cell in pairs if each.keys and narrow(cell).lower() not in _BLANKS]
        if is_set:
            own = {each.keys[0]: (each, cell) for each, cell in cells if each.keys[0] in _OF_A_SET}
            if "serial" in own and own["serial"][1] != common.get("serial", own["serial"])[1]:
                common = {
                    key: pair for key, pair in common.items() if pair[0].place < 0
                }  # another set begins
            cells += [pair for key, pair in common.items() if key not in own]
            common |= own
        yield (
            row.number,
            [(c, dates.plain(cell, order) if "valid_until" in c.keys else cell) for c, cell in cells],
        )


def refused(error: JjgError, path: Path) -> JjgError:
    return JjgError(
        Text("{what}。未导入任何内容", "{what}. Nothing was imported", what=error.message), file=path
    )


def read_table(path: Path, lab: Lab, choices: Choices | None = None) -> Imported:
    """Every sheet that has headings is read."""
    file = RegisterFile(path)
    try:
        return file.read(lab, choices or Choices())
    except JjgError as error:
        raise refused(error, path) from None
