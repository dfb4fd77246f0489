"""From a logger's file to its readings, in the session's units and in order of time."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import datetime, timedelta
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

from jjg.procedures.core.errors import JjgError
from jjg.procedures.core.parsing import quoted
from jjg.procedures.core.text import Text, joined
from jjg.sessions.importers.choices import SHOWN_ROWS, Choices, Meaning, Shown, UnsettledError, flag, resolved
from jjg.sessions.importers.logs import quantities
from jjg.sessions.importers.logs.channels import unstacked
from jjg.sessions.importers.logs.columns import meanings_of, quantity_of
from jjg.sessions.importers.logs.free_text import labelled_table, split_at_spaces
from jjg.sessions.importers.logs.hours import Hours
from jjg.sessions.importers.logs.quantities import HUMIDITY, KEYS, POSSIBLE, PRESSURE, TIME, UNITS
from jjg.sessions.importers.logs.table import Column, Table, find_table
from jjg.sessions.importers.logs.timeline import times_of
from jjg.sessions.importers.spreadsheets import read_sheets

ONE_ROUND = timedelta(minutes=1)  # of a logger that writes its channels one after another
_BY_SIZE = Text(
    "没有表头，各列是按数值大小认定的；请核对。", "With no header, the columns were told by their values."
)


class Reading(NamedTuple):
    at: datetime
    values: dict[str, Decimal]


class Log(NamedTuple):
    readings: list[Reading]  # at least one
    warnings: list[Text]


class LogFile(NamedTuple):
    """A file's table, before it is settled what its columns mean."""

    path: Path
    table: Table

    @property
    def logger(self) -> str:
        """What all the files of one logger share: the headings, and any serial number above them."""
        serials = [
            line.text for line in self.table.titles if re.match(r"(?i)\W*(serial|s/?n\b|序列号)", line.text)
        ]
        headings = [column.heading for column in self.table.columns if column.heading]
        unheaded = [re.sub(r"\d", "", self.path.stem), str(len(self.table.columns))]
        return " | ".join(text.strip(",;\t ") for text in [*(headings or unheaded), *serials])

    def _chosen(self, choices: Choices) -> dict[str, Meaning]:
        return resolved(choices, [(column.name, column.heading) for column in self.table.columns])

    def shown(self, choices: Choices) -> list[Shown]:
        meanings = meanings_of(self.table, self._chosen(choices))
        return [
            Shown(c.name, c.heading, c.cells[:SHOWN_ROWS], meanings.get(c.name)) for c in self.table.columns
        ]

    def _require(self, meanings: Mapping[str, Meaning], chosen: Mapping[str, Meaning]) -> None:
        """Ask where there is no time, no quantity, or several pressures to choose from."""
        found = {each.key for each in meanings.values()}
        free = [c for c in self.table.columns if c.name not in chosen]
        if TIME not in found:
            cells = [each._replace(heading="") for each in free]  # which show why none can be read
            raise _which(Text("日期和时刻", "the date and time of day"), cells, [TIME])
        pressures = [each for each in free if quantity_of(each) == PRESSURE and not self.table.mixes_sensors]
        if pressures and PRESSURE not in found:
            raise _which(Text("当地实测的大气压", "the pressure at the bench"), pressures, [PRESSURE])
        if len(found) == 1:
            what = Text("检定室实测的温度、湿度或大气压", "the measured climate of the work's room")
            raise _which(what, [each for each in free if each.shape == "number"] or free, [*POSSIBLE])

    def read(self, hours: Hours, choices: Choices) -> Log:
        """All the readings. `hours` only settles the days, and which faults are worth a word."""
        table, chosen = self.table, self._chosen(choices)
        self._require(meanings := meanings_of(table, chosen), chosen)
        when = [each for each in table.columns if meanings.get(each.name) == Meaning(TIME)]
        times, warnings = times_of(table, when, hours, choices.date_order)
        readings, skipped = [Reading(at, {}) for at in times], []
        used = {c.name: c for c in table.columns if c.name in meanings and c not in when}
        for name in (name for name in meanings if name in used):
            cells, values = used[name].cells, _values(used[name], meanings[name])
            for reading, line, cell, value in zip(readings, table.lines, cells, values, strict=True):
                if value is not None:
                    reading.values[KEYS[meanings[name].key]] = value
                elif cell and hours.holds(reading.at):
                    skipped.append((line, quoted(cell)))
        if not all(quantity_of(column) or name in chosen for name, column in used.items()):
            warnings.append(_BY_SIZE)
        rest = [each for each in table.columns if each.name not in meanings and each.name not in chosen]
        rest = [each for each in rest if quantity_of(each) or quantities.unit_in(each.heading, PRESSURE)]
        if rest:
            warnings.append(Text("未使用的列：{it}", "Not used: {it}", it=_listed(rest)))
        if skipped:
            words = Text(
                "跳过了 {count} 个不是读数的值，第一个在第 {line} 行：{cell}",
                "Values skipped as no readings: {count}, the first at line {line}: {cell}",
                count=len(skipped), line=min(skipped)[0], cell=min(skipped)[1],
            )  # fmt: skip
            warnings.append(words)
        return Log(_in_rounds(readings), warnings)


def _listed(columns: Sequence[Column]) -> Text:
    return joined(
        f"{c.name * c.name.isdigit()} {quoted(c.heading or c.cells[0])}".strip() for c in columns[:12]
    )


def _which(what: Text, columns: Sequence[Column], keys: Sequence[str]) -> UnsettledError:
    question = Text(
        "分不清哪一列是{a}：{b}", "it is not clear which column is {a}: {b}", a=what, b=_listed(columns)
    )
    names = [each.name for each in columns[: 4 - len(keys)]] or ["1"]
    return UnsettledError(question, (flag(name, key) for name in names for key in keys), names[0], keys)


def _values(column: Column, meaning: Meaning) -> list[Decimal | None]:
    values = [quantities.converted(cell, meaning.unit) if meaning.unit else None for cell in column.cells]
    kept = [value for value in values if value is not None]
    is_fraction = meaning.key == HUMIDITY and kept and 0 < max(kept) <= 1
    if is_fraction or 2 * len(kept) < max(sum(map(quantities.is_number, column.cells)), 1):
        question = Text(
            "{it}：{usual} 这样的数值单位不明，或与室内气候不符",
            "{it}: values like {usual} have no clear unit, or cannot be a room's in that unit",
            it=_listed([column]), usual=f"{quantities.typical(column.cells)} {meaning.unit}".strip(),
        )  # fmt: skip
        units = (name.lstrip("°") for name, unit in UNITS.items() if unit.quantity == meaning.key)
        flags = (flag(column.name, Meaning(meaning.key, unit)) for unit in units)
        raise UnsettledError(question, flags, column.name, [meaning.key])
    return values


def _in_rounds(readings: Iterable[Reading]) -> list[Reading]:
    """In order of time, with rows that follow each other and hold different quantities as one reading."""
    rounds: list[Reading] = []
    for at, values in sorted((each for each in readings if each.values), key=lambda each: each.at):
        if rounds and at - rounds[-1].at < ONE_ROUND and not rounds[-1].values.keys() & values:
            rounds[-1].values.update(values)
        else:
            rounds.append(Reading(at, values))
    return rounds


def _tables(path: Path) -> Iterator[Table | None]:
    """The ways of reading a file, the surest first. A workbook may begin with a short summary."""
    for sheet in sorted(read_sheets(path), key=lambda sheet: -len(sheet.lines)):
        yield (table := find_table(sheet))
        yield labelled_table(sheet)
        yield None if table else find_table(split_at_spaces(sheet))


def open_log(path: Path) -> LogFile:
    first = None
    try:
        for table in map(unstacked, filter(None, _tables(path))):
            if {each.key for each in meanings_of(table, {}).values()} > {TIME}:
                return LogFile(path, table)
            first = first or table
    except JjgError as error:
        raise error.in_file(path) from None
    if first is None:
        message = Text(
            "没有哪一行同时有数值和 2026-07-09 09:30 这样的时间；最后一行是 {it}",
            "no row has both a value and a time like 2026-07-09 09:30; the last is {it}",
            it=quoted(read_sheets(path)[0].lines[-1].text),
        )
        raise JjgError(message, file=path)
    return LogFile(path, first)
