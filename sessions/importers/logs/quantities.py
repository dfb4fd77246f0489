"""Temperature, humidity and pressure as loggers name and write them, and their conversion."""

from __future__ import annotations

import re
from collections.abc import Sequence
from decimal import Decimal
from functools import lru_cache
from statistics import median_low
from typing import NamedTuple

from jjg.calc.rounding import to_places
from jjg.procedures.core.fields import declared
from jjg.procedures.core.inputs import Climate
from jjg.procedures.core.parsing import narrow
from jjg.procedures.core.text import Text

TEMPERATURE, HUMIDITY, PRESSURE = "temperature_c", "humidity_pct", "pressure_hpa"
WORDS = {"temperature": TEMPERATURE, "humidity": HUMIDITY, "pressure": PRESSURE}  # as `--column` takes them

# Beyond these a number is a logger's code for a fault, not a room's climate.
POSSIBLE = {TEMPERATURE: (-60, 100), HUMIDITY: (0, 105), PRESSURE: (300, 1200)}


class Unit(NamedTuple):
    quantity: str
    spellings: str  # a pattern, in lower case
    factor: Decimal = Decimal(1)
    zero: Decimal = Decimal(0)  # the reading at 0 of the session's unit
    more_places: int | None = None  # kept in a conversion that is not exact

    def convert(self, number: Decimal) -> Decimal:
        value = (number - self.zero) * self.factor
        if self.more_places is None:
            return Decimal(f"{value:f}")
        return to_places(value, max(1, self.more_places - int(number.as_tuple().exponent)))


def _word(pattern: str) -> str:
    return rf"(?<![a-z])(?:{pattern})(?![a-z])"


def _degrees(letter: str) -> str:
    return rf"(?:[°º˚'*¡?\ufffd]|deg\.?|degrees?) ?{letter}(?![a-z])|(?:^|[(\[/_ ,])o?{letter}(?: ?[)\]]|$)"


UNITS = {
    "°C": Unit(TEMPERATURE, f"℃|celsius|摄氏|{_degrees('c')}"),
    "°F": Unit(TEMPERATURE, f"℉|tempf$|fahrenheit|华氏|{_degrees('f')}", Decimal(5) / 9, Decimal(32), 1),
    "K": Unit(TEMPERATURE, r"kelvin|[(\[/]k(?:[)\]]|$)|^k$", zero=Decimal("273.15")),
    "%": Unit(HUMIDITY, "%|^rh$"),
    "hPa": Unit(PRESSURE, _word("h[ _]?pa") + "|百帕"),
    "mbar": Unit(PRESSURE, _word("mbar|millibars?|mb") + "|毫巴"),
    "kPa": Unit(PRESSURE, _word("k[ _]?pa") + "|千帕", Decimal("1e1")),
    "MPa": Unit(PRESSURE, _word("mpa") + "|兆帕", Decimal("1e4")),
    "Pa": Unit(PRESSURE, _word("pa") + "|帕", Decimal("0.01")),
    "mmHg": Unit(PRESSURE, _word("mm ?hg|torr") + "|毫米汞柱", Decimal("1.33322387"), more_places=1),
    "inHg": Unit(PRESSURE, _word("in\\.? ?hg"), Decimal("33.8638864"), more_places=0),
    "psi": Unit(PRESSURE, _word("psia?"), Decimal("68.9475729"), more_places=0),
    "bar": Unit(PRESSURE, _word("bar"), Decimal("1e3")),
}
_NAMES = {
    HUMIDITY: rf"humi|humed|umid|feucht|湿度|濕度|(?<!%)(?<!% ){_word('rh|hum|hr|rel[. _]*hum')}|^h(?![a-z])",
    TEMPERATURE: r"temp(?!s\b)|温|溫|^t(?:a|air|amb)?(?![a-z])",
    PRESSURE: rf"press|presi|baro|druck|气压|压力|氣壓|{_word('pres')}|^p(?![a-z])",
}
# Never the room's climate: other quantities, extremes, set points, limits, and pressure at sea level.
_OTHERS = (
    r"dew|taupunkt|frost|wet|bulb(?<!dry bulb)|index|batt|status|absolute hum|g/m|g/kg|vapou?r|diff|"
    r"trend|water|露点|湿球|电量|电池|状态|绝对湿度|压差|差压|水温|水汽|最[高低大小]|"
    r"alarm|alert|l[ií]mit|threshold|upper|lower|grenz|schwell|seuil|报警|告警|[上下]限|限值|阈值|"
    r"set ?(?:point|val|temp|hum)|target|soll|vorgabe|consign|设[定置]|給定|给定|設定|目标|"
    r"sea.?level|meeres|niveau|nivel|livello|redu[cz]|r[ée]duit|ridott|altimeter|海平面|海面|海压|相对气?压|"
    r"rel(?:ativ\w*)?[. _]*(?:pres|luftdruck|druck|baro)|(?:press|presi|druck)\w*[ _(,]*rel|"
    + _word("max|(?<![0-9] )(?<![0-9])min|maximum|minimum|high|low|hi|lo|[ul]cl|set|sp|sv|td|tdf|tw|dpt?|vpd")
    + "|"
    + _word("qnh|qff|m?slp|a?msl|nh?n")
)
# The room's climate only where the log has nothing better.
_REMOTE = (
    r"outdoor|outside|au(?:ß|ss)en|ext[ée]rieur|ptemp|panel|cpu|correction|offset|"
    r"室外|户外|修正值|偏差|编号|序列号|" + _word("id|out")
)
_LOCAL = r"station|absolu|actual|measured|istwert|mesur|qfe|本站|现地|実測|实测|绝对|" + _word("abs|pv|ist")
_VALUE = re.compile(
    r"([+-]?) ?([0-9][0-9.,' ]{0,20}?|[.,][0-9]{1,9})(e[+-]?[0-9]{1,2})?"
    r" ?((?:'? ?[^0-9.,:' +-][^0-9]{0,10})?)"
)
_SIGNS = str.maketrans("−–。", "--.")


def label_of(quantity: str) -> Text:
    return declared(Climate)[quantity][1].label


@lru_cache(maxsize=1024)
def unit_in(words: str, quantity: str | None = None) -> str | None:
    """The unit that a heading, or the tail of a value, names."""
    words = narrow(words).lower()
    named = (name for name, unit in UNITS.items() if re.search(unit.spellings, words))
    return next((name for name in named if quantity in (None, UNITS[name].quantity)), None)


def is_other(heading: str) -> bool:
    words = narrow(heading).lower()
    is_absolute = re.search(_word("abs"), words) and not unit_in(heading, PRESSURE)
    return bool(is_absolute or re.search(_OTHERS, words))


def is_remote(heading: str) -> bool:
    return bool(re.search(_REMOTE, narrow(heading).lower()))


def is_local(heading: str) -> bool:
    return bool(re.search(_LOCAL, narrow(heading).lower()))


@lru_cache(maxsize=1024)
def named_in(heading: str) -> str | None:
    """The quantity that a heading names in words. Its unit decides between two, as in "温湿度计 温度 ℃"."""
    words = narrow(heading).lower().replace("温湿度", "")
    named = [quantity for quantity, pattern in _NAMES.items() if re.search(pattern, words)]
    return (
        None
        if is_other(heading)
        else next((each for each in named if unit_in(heading, each)), next(iter(named), None))
    )


def quantity_in(heading: str) -> str | None:
    """The quantity of a heading, by its words or else its unit."""
    unit = None if is_other(heading) else unit_in(heading)
    return named_in(heading) or (UNITS[unit].quantity if unit else None)


def heading_of(stack: Sequence[str]) -> str:
    """A header's cells over one column as one text. The cell that names the quantity outranks the rest.

    >>> heading_of(["2", "Acme Mini °C/%RH", "Mass lab", "Humidity"])
    '2 Mass lab Humidity'
    """

    def mentioned(cell: str) -> set[str]:
        return {
            each for each in POSSIBLE if unit_in(cell, each) or re.search(_NAMES[each], narrow(cell).lower())
        }

    own = next(
        (mentioned(cell) for cell in reversed(stack) if named_in(cell) and len(mentioned(cell)) == 1), None
    )
    return " ".join(dict.fromkeys(cell for cell in stack if cell and (not own or mentioned(cell) <= own)))


class Value(NamedTuple):
    numbers: tuple[Decimal, ...]  # two where a mark may be a decimal mark or mark thousands
    tail: str


@lru_cache(maxsize=8192)
def read_value(cell: str) -> Value | None:
    """
    >>> read_value("1.013,2 hPa").numbers, read_value("100,000").numbers
    ((Decimal('1013.2'),), (Decimal('100.000'), Decimal('100000')))
    """
    found = _VALUE.fullmatch(narrow(cell).translate(_SIGNS).lower())
    if not found:
        return None
    sign, digits, power, tail = found.groups("")
    spelt = []
    if decimal := re.fullmatch(r"([0-9]*|[0-9]{1,3}([.,' ])[0-9]{3}(?=[.,]))(?:(?!\2)[.,]([0-9]*))?", digits):
        spelt.append(f"{re.sub('[^0-9]', '', decimal[1])}.{decimal[3] or ''}")
    if re.fullmatch(r"[1-9][0-9]{0,2}[.,' ][0-9]{3}", digits):
        spelt.append(re.sub("[^0-9]", "", digits))
    return Value(tuple(Decimal(f"{sign}{each}{power}") for each in spelt), tail.strip()) if spelt else None


def typical(cells: Sequence[str]) -> Decimal | None:
    numbers = [value.numbers[0] for cell in cells if (value := read_value(cell))]
    return median_low(numbers) if numbers else None


def assumed_unit(quantity: str, cells: Sequence[str]) -> str | None:
    """The unit of a column that names none, where its values allow only one."""
    usual = typical(cells) or 0
    ranges: dict[str, dict[str, tuple[float, int]]] = {
        TEMPERATURE: {"°C": (-60, 45)},
        HUMIDITY: {"%": (1.01, 105)},
        PRESSURE: {"hPa": (800, 1200), "kPa": (50, 120), "Pa": (50_000, 120_000)},  # 760 may be hPa or mmHg
    }
    return next((unit for unit, (low, high) in ranges[quantity].items() if low <= usual <= high), None)


@lru_cache(maxsize=8192)
def converted(cell: str, unit: str) -> Decimal | None:
    """The value in the session's unit; a unit beside the number comes before its column's."""
    quantity, value = UNITS[unit].quantity, read_value(cell)
    own = unit_in(value.tail, quantity) if value and value.tail.strip("°度") else unit
    low, high = POSSIBLE[quantity]
    numbers = [UNITS[own].convert(number) for number in value.numbers] if value and own else []
    return next((number for number in numbers if low <= number <= high and number.adjusted() > -20), None)
