"""From a logger's file to its readings, in the session's units and in order of time."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime, timedelta
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

from jjg.procedures.core.errors import JjgError
from jjg.procedures.core.parsing import quoted
from jjg.procedures.core.text import Text, joined
from jjg.sessions.importers.choices import SHOWN_ROWS, Choices, Meaning, Shown, UnsettledError, flag, resolved
from jjg.sessions.importers.logs import quantities
from jjg.sessions.importers.logs.columns import TIME, candidates, quantity_of, require_one_pressure, unstacked
from jjg.sessions.importers.logs.free_text import labelled_table, split_at_spaces
from jjg.sessions.importers.logs.hours import Hours
from jjg.sessions.importers.logs.quantities import PRESSURE, UNITS, WORDS, label_of, read_value, unit_in
from jjg.sessions.importers.logs.table import Column, Table, find_table
from jjg.sessions.importers.logs.timeline import times_of
from jjg.sessions.importers.spreadsheets import read_sheets

ONE_ROUND = timedelta(minutes=1)  # of a logger that writes its channels one after another
_WORD_OF = {quantity: word for word, quantity in WORDS.items()} | {TIME: TIME}


class Reading(NamedTuple):
    at: datetime
    values: dict[str, Decimal]


class Log(NamedTuple):
    readings: list[Reading]  # at least one
    columns: list[Text]  # what was taken for what
    warnings: list[Text]


class LogFile(NamedTuple):
    """A file's table, before it is settled what its columns mean."""

    path: Path
    table: Table
    sensors: list[str]  # where it mixes the rows of several

    @property
    def logger(self) -> str:
        """What all the files of one logger share: the headings, and any serial number above them."""
        serials = (
            line.text for line in self.table.titles if re.match(r"(?i)\W*(serial|s/?n\b|序列号)", line.text)
        )
        headings = [column.heading for column in self.table.columns if column.heading]
        unheaded = [re.sub(r"\d", "", self.path.stem), *(column.shape for column in self.table.columns)]
        return " | ".join(
            [*(headings or unheaded), *(" ".join(re.findall(r"\w+", text)) for text in serials)]
        )

    def _settle(self, choices: Choices) -> tuple[dict[str, Meaning], dict[str, list[Column]]]:
        chosen = resolved(choices, [(column.name, column.heading) for column in self.table.columns])
        return chosen, candidates(self.table, chosen, guess=not self.sensors)

    def shown(self, choices: Choices) -> list[Shown]:
        chosen, taken = self._settle(choices)
        meanings = {column.name: Meaning(TIME) for column in taken.pop(TIME, ())}
        for quantity, (column, *_) in taken.items():
            unit = self._stated_unit(quantity, column, chosen) or quantities.assumed_unit(
                quantity, column.cells
            )
            meanings[column.name] = Meaning(_WORD_OF[quantity], unit or "")
        return [
            Shown(c.name, c.heading, c.cells[:SHOWN_ROWS], meanings.get(c.name)) for c in self.table.columns
        ]

    def _stated_unit(self, quantity: str, column: Column, chosen: Mapping[str, Meaning]) -> str | None:
        """From the user, the heading, the values or the titles."""
        if typed := chosen.get(column.name, Meaning("")).unit:
            if unit := unit_in(typed, quantity):
                return unit
            raise _ask_unit(
                quantity, column, Text("不认识单位 {it}", "the unit {it} is not known", it=quoted(typed))
            )
        tails = (value.tail for cell in column.cells if (value := read_value(cell)) and value.tail)
        above = {
            unit_in(piece, quantity)
            for line in self.table.titles
            if quantities.named_in(line.text) == quantity or re.search("(?i)unit|单位", line.text)
            for piece in re.split("[,;\t]", line.text)
        } - {None}
        stated = unit_in(column.heading, quantity) or unit_in(next(tails, ""), quantity)
        return stated or (above.pop() if len(above) == 1 else None)

    def _require_columns(self, taken: Mapping[str, Sequence[Column]]) -> None:
        columns = self.table.columns
        if TIME not in taken:
            found = joined(quoted(column.cells[0]) for column in columns[:8])
            question = Text(
                "第 {line} 行（{found}）中没有可读的日期和时刻",
                "no date and time of day can be read in line {line} ({found})",
                line=self.table.lines[0], found=found,
            )  # fmt: skip
            raise UnsettledError(question, [flag("N", TIME)], columns[0].name, [TIME])
        numeric = [column for column in columns if column.shape == "number"]
        if len(taken) == 1:
            question = Text(
                "{names} 都不像是室内的温度、湿度或大气压（设定值、限值、极值、露点和海平面气压不予采用）",
                "none of {names} is known as the room's temperature, humidity or pressure (set points, "
                "limits, extremes, dew points and sea-level pressure are left out)",
                names=joined(map(_source, numeric[:8])),
            )
            if self.sensors:
                names = joined(map(quoted, self.sensors[:8]))
                question = Text(
                    "文件中混有多个测点（{names}）", "the log mixes several sensors ({names})", names=names
                )
            name = numeric[0].name if numeric else "N"
            raise UnsettledError(question, (flag(name, word) for word in WORDS), name)

    def read(self, hours: Hours, choices: Choices) -> Log:
        """All the readings. `hours` only settles the days, and which faults are worth a word."""
        chosen, taken = self._settle(choices)
        self._require_columns(taken)
        if PRESSURE in taken:
            require_one_pressure(taken[PRESSURE], chosen)
        when = taken.pop(TIME)
        times, assumed = times_of(self.table, when, hours, choices.date_order)
        readings, skipped = [Reading(at, {}) for at in times], []
        used = [Text("时间：{source}", "Time: {source}", source=joined(map(_source, when)))]
        for quantity, (column, *_) in taken.items():
            stated = self._stated_unit(quantity, column, chosen)
            unit, values = _converted(quantity, column, stated)
            for reading, line, cell, value in zip(
                readings, self.table.lines, column.cells, values, strict=True
            ):
                if value is not None:
                    reading.values[quantity] = value
                elif cell and hours.holds(reading.at):
                    skipped.append((line, cell))
            if not column.name.isdigit() and not quantities.named_in(column.heading):
                _require_one_each(column, self.table.lines, times)
            how = stated or Text("按 {unit}", "taken as {unit}", unit=unit)
            words = Text(
                "{what}（{how}）：{source}", "{what} ({how}): {source}",
                what=label_of(quantity), how=how, source=_source(column),
            )  # fmt: skip
            used.append(words)
        in_use = [own[0] for own in taken.values()]
        return Log(_in_rounds(readings), used, [*self._doubts(in_use, chosen), *assumed, *_skipping(skipped)])

    def _doubts(self, in_use: Sequence[Column], chosen: Mapping[str, Meaning]) -> Iterator[Text]:
        if not all(quantity_of(column) or column.name in chosen for column in in_use):
            yield Text(
                "文件没有表头，各列是按数值大小认定的；请核对。",
                "There is no header: the columns were told by their values. Check them.",
            )
        rest = (each for each in self.table.columns if each.shape == "number" and each not in in_use)
        if unused := [
            quoted(each.heading) for each in rest if quantity_of(each) or unit_in(each.heading, PRESSURE)
        ]:
            yield Text("未使用的列：{names}", "Not used: {names}", names=joined(unused[:8]))


def _source(column: Column) -> Text | str:
    heading = quoted(column.heading) if column.heading else ""
    if not column.name.isdigit():
        return heading or Text("各行的文字", "the text of each line")
    return joined(filter(None, [Text("第 {n} 列", "column {n}", n=column.name), heading]), " ", " ")


def _ask_unit(quantity: str, column: Column, why: Text) -> UnsettledError:
    units = (name.lstrip("°") for name, unit in UNITS.items() if unit.quantity == quantity)
    flags = (flag(column.name, Meaning(_WORD_OF[quantity], unit)) for unit in units)
    question = Text("{source}：{why}", "{source}: {why}", source=_source(column), why=why)
    return UnsettledError(question, flags, column.name, [_WORD_OF[quantity]])


def _converted(quantity: str, column: Column, stated: str | None) -> tuple[str, list[Decimal | None]]:
    about = {"label": label_of(quantity), "usual": quantities.typical(column.cells) or "?"}
    if not (unit := stated or quantities.assumed_unit(quantity, column.cells)):
        why = Text(
            "{label}没有写单位，数值 {usual} 也说明不了单位",
            "{label} has no unit, and values like {usual} do not settle it",
            **about,
        )
        raise _ask_unit(quantity, column, why)
    values = [quantities.converted(cell, unit) for cell in column.cells]
    kept = [value for value in values if value is not None]
    is_fraction = quantity == quantities.HUMIDITY and kept and 0 < max(kept) <= 1
    if 2 * len(kept) < max(sum(read_value(cell) is not None for cell in column.cells), 1) or is_fraction:
        why = Text(
            "{usual} {unit} 不可能是室内的{label}，请核对单位",
            "{usual} {unit} cannot be a room's {label}, so check the unit",
            unit=unit, **about,
        )  # fmt: skip
        raise _ask_unit(quantity, column, why)
    return unit, values


def _require_one_each(column: Column, lines: Sequence[int], times: Sequence[datetime]) -> None:
    """A unit alone does not tell the temperature from the dew point."""
    seen: dict[datetime, str] = {}
    for line, at, cell in zip(lines, times, column.cells, strict=True):
        if cell and seen.setdefault(at, cell) != cell:
            message = Text(
                "第 {line} 行：同一时刻有两个 {unit} 的值；请加一列写明各是什么量",
                "line {line}: a second value in {unit} for one time; add a column that names each",
                line=line, unit=quoted(column.heading),
            )  # fmt: skip
            raise JjgError(message)


def _skipping(skipped: Sequence[tuple[int, str]]) -> Iterator[Text]:
    for line, cell in sorted(skipped)[:1]:
        yield Text(
            "跳过了 {count} 个不是读数的值，第一个在第 {line} 行：{cell}",
            "Values skipped as no readings: {count}, the first at line {line}: {cell}",
            count=len(skipped), line=line, cell=quoted(cell),
        )  # fmt: skip


def _in_rounds(readings: Sequence[Reading]) -> list[Reading]:
    """In order of time, with rows that follow each other and hold different quantities as one reading."""
    rounds: list[Reading] = []
    for reading in sorted((each for each in readings if each.values), key=lambda each: each.at):
        if (
            rounds
            and reading.at - rounds[-1].at < ONE_ROUND
            and not rounds[-1].values.keys() & reading.values
        ):
            rounds[-1].values.update(reading.values)
        else:
            rounds.append(reading)
    return rounds


def _tables(path: Path) -> Iterator[Table | None]:
    """The ways of reading a file, the surest first. A workbook may begin with a short summary."""
    for sheet in sorted(read_sheets(path), key=lambda sheet: -len(sheet.lines)):
        yield (table := find_table(sheet))
        yield labelled_table(sheet)
        if not table:
            yield find_table(split_at_spaces(sheet))


def open_log(path: Path) -> LogFile:
    found = []
    try:
        for table in filter(None, _tables(path)):
            found.append(log := LogFile(path, *unstacked(table)))
            if len(taken := candidates(log.table, {})) > 1 and TIME in taken:
                return log
    except JjgError as error:
        raise error.in_file(path) from None
    if not found:
        message = Text(
            "没有哪一行同时有日期、时刻和数值；请确认这是记录仪导出的数据，时间写成 2026-07-09 09:30 这样",
            "no row has a date, a time and a value; check that this is a logger's export, "
            "with times like 2026-07-09 09:30",
        )
        raise JjgError(message, file=path)
    return found[0]
