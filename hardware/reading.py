"""What one frame from an instrument says."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum

from jjg.hardware.units import convert
from jjg.procedures.core.errors import JjgError
from jjg.procedures.core.text import Text

CLIMATE_UNITS = {"temperature_c": "degC", "humidity_pct": "%", "pressure_hpa": "hPa"}


class State(StrEnum):
    STABLE = "stable"
    UNSTABLE = "unstable"
    OVERLOAD = "overload"
    UNDERLOAD = "underload"
    BUSY = "busy"
    ERROR = "error"
    IGNORE = "ignore"  # a valid line that is not a reading

    @property
    def label(self) -> Text:
        return _LABELS[self]


_LABELS = {
    State.STABLE: Text("稳定", "stable"),
    State.UNSTABLE: Text("不稳定", "unstable"),
    State.OVERLOAD: Text("超载", "overload"),
    State.UNDERLOAD: Text("欠载", "underload"),
    State.BUSY: Text("忙", "busy"),
    State.ERROR: Text("错误", "error"),
    State.IGNORE: Text("非示值", "not a reading"),
}


@dataclass(frozen=True)
class Channel:
    """One of a climate frame's values. The air's own are named as in CLIMATE_UNITS, whatever their unit."""

    name: str
    value: Decimal
    unit: str


@dataclass(frozen=True)
class Reading:
    state: State
    value: Decimal | None = None
    unit: str = ""
    raw: bytes = b""
    channels: tuple[Channel, ...] = ()
    marked: bool = True  # False: the frame has no stability mark, and `stable` only means a valid number
    gross: bool = False  # marked so, which tells it from a net weight sent beside it
    garbled: bool = False  # an error of the line or the settings, not one that the instrument reports
    note: Text | None = None  # why the frame was refused

    @property
    def measured(self) -> bool:
        return self.value is not None and self.state in (State.STABLE, State.UNSTABLE)

    def in_unit(self, unit: str) -> Decimal:
        """The value in `unit`, exactly and with its digits. Of several channels, the air's own."""
        if self.value is None or not self.measured:
            raise JjgError(Text("没有示值：{state}", "no reading: {state}", state=self.state.label))
        for channel in self.channels:
            if channel.name in CLIMATE_UNITS:
                with suppress(JjgError):
                    return convert(channel.value, channel.unit, unit)
        if self.channels:
            raise JjgError(Text("仪器没有给出以 {unit} 计的值", "no value in {unit} is sent", unit=unit))
        return convert(self.value, self.unit, unit)

    def climate(self) -> dict[str, Decimal]:
        """Those of temperature_c, humidity_pct and pressure_hpa that the frame gives in a usable unit."""
        found: dict[str, Decimal] = {}
        for channel in self.channels if self.measured else ():
            if channel.name in CLIMATE_UNITS:
                with suppress(JjgError):
                    found[channel.name] = convert(channel.value, channel.unit, CLIMATE_UNITS[channel.name])
        return found


@dataclass(frozen=True)
class Sample:
    """A reading as it arrived. Times are those of `time.monotonic`."""

    reading: Reading
    at: float
    asked_at: float  # the reading cannot have been produced before this
    printed: bool = False  # pushed by the instrument's own PRINT key


def last_digit(value: Decimal) -> Decimal:
    """What one in the last place of an indication is worth."""
    return Decimal(1).scaleb(int(value.as_tuple().exponent))


def escaped(raw: bytes) -> str:
    r"""Bytes as printable ASCII.

    >>> print(escaped(b"\x02+1\r\n"))
    \x02+1\r\n
    """
    return raw.decode("latin-1").encode("unicode_escape").decode("ascii")
