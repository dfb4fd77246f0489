"""Logs with one value a row, where another cell, or the value's unit, says which quantity it is."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from jjg.procedures.core.errors import JjgError
from jjg.procedures.core.parsing import quoted
from jjg.procedures.core.text import Text
from jjg.sessions.importers.logs.headers import VALUE_WORDS
from jjg.sessions.importers.logs.quantities import UNITS, named_in, quantity_in, read_value, unit_in
from jjg.sessions.importers.logs.stamps import shape
from jjg.sessions.importers.spreadsheets import Line

_CHANNEL = re.compile(r"(ch(annel)?|kanal|probe)[ ._]?(no\.?|id|#)?|(通道|探头)(号|编号)?", re.IGNORECASE)
_MOST_CHANNELS = 40  # more different words in a column are remarks


class Channels(NamedTuple):
    place: int | None  # of the values; None where several columns may be they
    naming: list[int]  # the columns that tell the channels apart
    cells: dict[str, list[str]]  # of each channel by its name, empty in the rows of the others


def _mostly(truths: Sequence[object]) -> bool:
    return 2 * sum(map(bool, truths)) > len(truths)


def _is_numeric(rows: Sequence[Line], place: int) -> bool:
    return _mostly([read_value(line.cell(place)) for line in rows])


@lru_cache(maxsize=256)
def _folded(name: str) -> str:
    """The same for every way of typing one name."""
    return re.sub(r"[^\w%]", "", unicodedata.normalize("NFKD", name).casefold())


def _unit_of(cell: str) -> str:
    value = read_value(cell)
    return (value and unit_in(value.tail)) or ""


def _is_unit(name: str) -> bool:
    return bool(
        len(name) <= 4 and not name[:1].isdigit() and unit_in(name) and (not named_in(name) or "%" in name)
    )


def _differ(names: Iterable[str]) -> bool:
    """°C and °F are one quantity, whose unit was changed on the way."""
    return len({UNITS[unit_in(n) or ""].quantity if _is_unit(n) else _folded(n) for n in set(names) if n}) > 1


def _names_quantities(cells: Sequence[str]) -> bool:
    if len(different := set(cells)) > _MOST_CHANNELS:
        return False
    words = {word for word in different if word and not read_value(word) and not shape(word)}
    return any(map(quantity_in, words)) and _mostly([cell in words for cell in cells])


def _numbers_channels(heading: str, cells: Sequence[str], last: Sequence[str]) -> bool:
    """Without a heading, only before values with a decimal mark: 20,1 split at its comma looks the same."""
    if heading:
        return bool(_CHANNEL.fullmatch(heading))
    different = set(cells)
    is_few = 2 * len(different) <= len(cells) and all(cell.isdigit() for cell in different)
    return is_few and any(re.search("[.,]", cell) for cell in last)


def _check_one_each(rows: Sequence[Line], when: Sequence[int], name: str, cells: Sequence[str]) -> None:
    """A unit alone does not tell the temperature from the dew point."""
    seen: dict[tuple[str, ...], str] = {}
    for line, cell in zip(rows, cells, strict=True):
        if cell and seen.setdefault(tuple(map(line.cell, when)), cell) != cell:
            raise JjgError(
                Text(
                    "第 {line} 行：同一时刻有两个单位为 {unit} 的值；请加一列写明各是什么量",
                    "line {line}: a second value in {unit} for one time; add a column that names each",
                    line=line.number,
                    unit=quoted(name),
                )
            )


def _sorted_out(rows: Sequence[Line], naming: Sequence[int], place: int) -> dict[str, list[str]]:
    names: dict[str, str] = {}
    channels: dict[str, list[str]] = {}
    for row, line in enumerate(rows):
        own = " ".join(filter(None, [*map(line.cell, naming), _unit_of(line.cell(place))]))
        if (name := names.setdefault(_folded(own), own)) not in channels:
            if len(channels) == _MOST_CHANNELS:
                return {}
            channels[name] = [""] * len(rows)
        channels[name][row] = line.cell(place)
    return channels


def channels_of(rows: Sequence[Line], headings: Sequence[str], when: Sequence[int]) -> Channels | None:
    """None for the usual table, in which each column is one quantity."""
    places = [n for n in range(max(len(line.cells) for line in rows)) if n not in when]
    heads = {n: headings[n] if n < len(headings) else "" for n in places}
    if any(quantity_in(heads[n]) and _is_numeric(rows, n) for n in places):
        return None
    if not (numeric := [n for n in places if _is_numeric(rows, n)]):
        return None
    cells = {n: [line.cell(n) for line in rows] for n in places}
    worded = [n for n in places if _names_quantities(cells[n])]
    if sum(_mostly([*map(_is_unit, cells[n])]) for n in worded) > 1:
        return None  # several values, each with its unit beside it
    if not any(_differ(cells[n] if n in worded else map(_unit_of, cells[n])) for n in [*worded, *numeric]):
        return None
    last = numeric[-1]
    numbered = [n for n in places if n != last and _numbers_channels(heads[n], cells[n], cells[last])]
    values = [n for n in numeric if n not in numbered]
    if len(values) > 1:
        values = [n for n in values if VALUE_WORDS.fullmatch(heads[n])]
    if len(values) != 1:
        return Channels(None, worded, {})
    naming = sorted({*worded, *numbered})
    channels = _sorted_out(rows, naming, values[0])
    for name in filter(_is_unit, channels):
        _check_one_each(rows, when, name, channels[name])
    return Channels(values[0], naming, channels)
