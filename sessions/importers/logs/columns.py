"""What each column of a log is taken for: as the user has said, and otherwise by its heading."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence

from jjg.procedures.core.errors import JjgError
from jjg.procedures.core.kinds import fold
from jjg.procedures.core.parsing import quoted
from jjg.procedures.core.text import Text, joined
from jjg.sessions.importers.choices import Meaning, UnsettledError, flag
from jjg.sessions.importers.logs import quantities
from jjg.sessions.importers.logs.quantities import (
    HUMIDITY,
    PRESSURE,
    TEMPERATURE,
    UNITS,
    WORDS,
    named_in,
    quantity_in,
    read_value,
    typical,
    unit_in,
)
from jjg.sessions.importers.logs.table import UTC_WORDS, Column, Table

TIME = "time"
_VALUES = re.compile(r"(?i)value|reading|state|(mess)?wert|(数|测量|监测|实测|示)?值|读数|数据")
_SOURCE = re.compile(
    r"(?i)(device|logger|sensor|instrument|ch|channel|kanal|probe|location|room)[ ._]?(name|id|no\.?|#)?|"
    r"(设备|测点|通道|探头|传感器|记录仪)(名称|编号|号|地址|id)?|位置|地点"
)
_OTHER_TIMES = re.compile(
    r"(?i)elapsed|duration|run ?time|upload|received|export|时长|运行|累计|上传|接收|入库|导出"
)
_OF_A_DATE = re.compile(
    r"(?i)\b(date|datum|day|doy|month)\b|日期|^[月日]$|^[0-9]{1,4}([-/年月][0-9]|\.[0-9]{1,2}\.)"
)
_MOST_CHANNELS = 40  # more different words in a column are remarks
_USUAL = {TEMPERATURE: (5, 35), HUMIDITY: (35, 100), PRESSURE: (800, 1100)}


def _unit_of(cell: str) -> str:
    value = read_value(cell)
    return (value and value.tail) or ""


def _is_unit(word: str) -> bool:
    return len(word) <= 10 and bool(unit_in(word)) and not read_value(word) and not named_in(word)


def _with_units(columns: Sequence[Column]) -> list[Column]:
    """A column of units joins the values before it."""
    joined_: list[Column] = []
    for column in columns:
        if joined_ and joined_[-1].shape == "number" and any(map(_is_unit, set(column.cells[:200]))):
            cells = [
                value and f"{value} {unit}"
                for value, unit in zip(joined_[-1].cells, column.cells, strict=True)
            ]
            joined_[-1] = joined_[-1]._replace(cells=cells)
        else:
            joined_.append(column)
    return joined_


def _channel(words: Sequence[str], cell: str) -> str:
    """The same for every way of typing one name. °C and °F are one quantity, whose unit was changed."""
    unit = unit_in(_unit_of(cell))
    return re.sub(r"\W", "", fold("".join(words))) + (UNITS[unit].quantity if unit else _unit_of(cell))


def _by_channel(column: Column, naming: Sequence[Column], title: str) -> list[Column]:
    channels: dict[str, Column] = {}
    for row, cell in enumerate(column.cells):
        if read_value(cell):
            words = [each.cells[row] for each in naming]
            if (key := _channel(words, cell)) not in channels:
                if len(channels) == _MOST_CHANNELS:
                    return [column._replace(heading="", shape="")]
                name = " ".join(filter(None, [*words, title, unit_in(_unit_of(cell)) or _unit_of(cell)]))
                channels[key] = Column(name, name, [""] * len(column.cells), "number")
            channels[key].cells[row] = cell
    return list(channels.values())


def unstacked(table: Table) -> tuple[Table, list[str]]:
    """A column for each channel, where one holds several; and the sensors, where all must be asked about."""
    columns = _with_units(table.columns)
    differing = [each for each in columns if 1 < len(set(each.cells) - {""}) <= _MOST_CHANNELS]
    naming = [each for each in differing if _SOURCE.fullmatch(each.heading)]
    values = [each for each in columns if each.shape == "number" and not _SOURCE.fullmatch(each.heading)]
    sensors: list[str] = []
    if any(quantity_in(each.heading) for each in values):
        sensors = sorted(set(naming[0].cells) - {""}) if naming else []
        new = {each.name: _by_channel(each, naming, each.heading) for each in values if naming}
    else:
        worded = [each for each in columns if not each.shape and any(map(quantity_in, set(each.cells[:200])))]
        mixed = [
            each for each in values if len({_channel([], cell) for cell in each.cells if _unit_of(cell)}) > 1
        ]
        if not worded and not mixed:
            return table._replace(columns=columns), []
        # Without a heading, only before values with a decimal mark: 20,1 split at its comma looks the same.
        if re.search("[.,]", "".join(values[-1].cells) if values else ""):
            numbered = (each for each in values[:-1] if not each.heading and "".join(each.cells).isdigit())
            naming += [each for each in numbered if 2 * len(set(each.cells)) <= len(each.cells)]
        naming = [each for each in columns if each in naming or each in worded]
        values = [each for each in values if each not in naming]
        own = values if len(values) == 1 else mixed or [v for v in values if _VALUES.fullmatch(v.heading)]
        if len(own) != 1:
            message = Text(
                "每行写明一个量，却有几列数值；请把要用的一列的表头写成“数值”",
                'each row names a quantity but has several numbers; head the column to be used "Value"',
            )
            raise JjgError(message)
        new = {own[0].name: _by_channel(own[0], naming, "")}
    kept = [each for column in columns if column not in naming for each in new.get(column.name, [column])]
    return table._replace(columns=kept), sensors


def _time_columns(columns: Sequence[Column]) -> list[Column]:
    """Of several times in a row, that of the reading on the local clock."""

    def demerits(way: Sequence[Column]) -> tuple[bool, ...]:
        heading = " ".join(column.heading for column in way)
        is_local = re.search("(?i)local|本地|当地", heading)
        return bool(_OTHER_TIMES.search(heading)), not is_local, bool(UTC_WORDS.search(heading))

    stamps, days, clocks, halves = (
        [column for column in columns if column.shape == kind] for kind in ("stamp", "day", "clock", "half")
    )
    if clocks:  # a spreadsheet gives a date the time of midnight
        days += [
            each
            for each in stamps
            if all(re.search(r" (0?0:00(:00)?|12:00(:00)? AM)$", c) for c in each.cells)
        ]
    ways = [[stamp] for stamp in stamps if stamp not in days]
    ways += map(list, zip(days * len(clocks) if len(days) == 1 else days, clocks, strict=False))
    others = (words for each in columns if each not in clocks for words in (each.heading, each.cells[0]))
    if not ways and not any(map(_OF_A_DATE.search, others)):  # no date, not even one that cannot be read
        ways = [[clock] for clock in clocks if not _OTHER_TIMES.search(clock.heading)]
    return [*min(ways, key=demerits), *halves[:1]] if ways else []


def quantity_of(column: Column) -> str | None:
    """By its heading, or else by the unit beside its values."""
    unit = next(filter(None, map(_unit_of, column.cells[:200])), "")
    return (
        quantity_in(f"{column.heading} ({unit})" if unit else column.heading)
        if column.shape == "number"
        else None
    )


def _stem(column: Column) -> str:
    """The same for "Temp 1" and "Temp 2"."""
    return re.sub(r"[\W\d]|\b[a-d]\b", "", column.heading.lower())


def _equals(own: Sequence[Column]) -> list[Column]:
    """Of the columns of one quantity, those that are as likely as any to be measured at the bench."""

    def demerits(column: Column) -> tuple[bool, ...]:
        # In any language, a set point or a limit stands still.
        is_fixed = len(set(column.cells) - {""}) == 1 and len({*map(_stem, own)}) > 1
        heading = column.heading
        return (
            not named_in(heading),
            quantities.is_remote(heading),
            not quantities.is_local(heading),
            is_fixed,
        )

    return [column for column in own if demerits(column) == min(map(demerits, own))]


def _by_size(table: Table) -> dict[str, list[Column]]:
    """Without a header: only where each column can be one quantity alone, and one is temperature."""
    taken: dict[str, list[Column]] = {}
    for column in table.columns:
        if column.shape == "number" and not (column.name == "1" and "".join(column.cells).isdigit()):
            usual = typical(column.cells) or 0
            quantity = next((name for name, (low, high) in _USUAL.items() if low <= usual <= high), "")
            taken.setdefault(quantity, []).append(column)
    is_plain = TEMPERATURE in taken and "" not in taken and all(len(own) == 1 for own in taken.values())
    return taken if is_plain and not any(any(line.cells[1:]) for line in table.titles) else {}


def candidates(table: Table, chosen: Mapping[str, Meaning], *, guess: bool = True) -> dict[str, list[Column]]:
    """For the time and each quantity, its columns. The first of a quantity's is the one to use."""
    free = [column for column in table.columns if column.name not in chosen]
    found = {name: _equals([each for each in free if quantity_of(each) == name]) for name in WORDS.values()}
    if not any(column.heading or quantity_of(column) for column in table.columns):
        found = {name: own for name, own in _by_size(table).items() if own[0] in free}
    found = (found if guess else {}) | {TIME: _time_columns(free)}
    said: dict[str, list[Column]] = {}
    for column in table.columns:
        if column.name in chosen:
            said.setdefault(WORDS.get(chosen[column.name].key, chosen[column.name].key), []).append(column)
    if {column.shape for column in said.get(TIME, ())} in ({"day"}, {"clock"}):  # it needs its other half
        own = said[TIME]
        said[TIME] = (
            _time_columns([*own, *(each for each in free if each.shape not in (own[0].shape, "stamp"))])
            or own
        )
    found |= said
    return {name: found[name] for name in (TIME, *WORDS.values()) if found.get(name)}


def require_one_pressure(own: Sequence[Column], chosen: Mapping[str, Meaning]) -> None:
    """Two barometers agree. Pressures that do not may be one measured and one reduced to sea level."""
    usual = [typical(column.cells) or 0 for column in own]
    per_mille = 1 if len({*map(_stem, own)}) > 1 else 5
    if own[0].name not in chosen and 1000 * (max(usual) - min(usual)) > per_mille * min(usual):
        question = Text(
            "{names} 都像是大气压，但数值不同；须用当地实测的，不用折算到海平面的",
            "{names} all look like the pressure, and differ; it must be that at the bench, not at sea level",
            names=joined(quoted(column.heading) for column in own),
        )
        raise UnsettledError(
            question, (flag(column.name, "pressure") for column in own), own[0].name, ["pressure"]
        )
