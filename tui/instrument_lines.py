"""An instrument's state in words, for `jjg devices` and the set-up screen."""

from __future__ import annotations

from typing import TYPE_CHECKING

from jjg.hardware.reading import Reading, State
from jjg.procedures.core.text import Text
from jjg.tui.widgets.spans import Line, Span, span, wrap

if TYPE_CHECKING:
    from jjg.hardware.instrument import Instrument, Snapshot
    from jjg.hardware.ports import Port

CLIMATE_SIGNS = {"temperature_c": "°C", "humidity_pct": "%", "pressure_hpa": "hPa"}
_SIGNS = {"C": "°C", "F": "°F", "'F": "°F"}
NO_PORTS = Text(
    "没有找到串口；请插好 USB 转接器。串口服务器不会列出，其端口写作 socket://主机:端口",
    "No serial port found; plug in the adapter. A device server is not listed: its port is "
    "socket://host:port",
)


def shown_values(reading: Reading) -> list[tuple[str, str]]:
    """Digits and unit: of the air's quantities, or else of the one value."""
    if air := reading.climate():
        return [(f"{air[name]:f}", sign) for name, sign in CLIMATE_SIGNS.items() if name in air]
    return [] if reading.value is None else [(f"{reading.value:f}", _SIGNS.get(reading.unit, reading.unit))]


def value_of(reading: Reading) -> str:
    return "  ".join(f"{digits} {unit}".strip() for digits, unit in shown_values(reading))


def state_of(snapshot: Snapshot, lang: str) -> Span:
    reading = snapshot.reading
    if snapshot.problem and snapshot.stale:
        return span(f"✗ {Text('无读数', 'no reading')(lang)}", "fail")
    if reading is None:
        return span(f"… {Text('等待数据', 'waiting')(lang)}", "dim")
    if snapshot.stale:
        return span(f"! {value_of(reading)} {Text('已过时', 'stale')(lang)}", "warning")
    if reading.state is State.STABLE:
        return span(f"● {value_of(reading)}", "pass")
    return span(f"○ {value_of(reading)} {reading.state.label(lang)}".replace("  ", " "), "warning")


def remarks_of(snapshot: Snapshot, lang: str, width: int) -> list[Line]:
    remarks = filter(None, (snapshot.problem, snapshot.doubt))
    return [line for remark in remarks for line in wrap(remark(lang), width, "warning")]


def link_of(instrument: Instrument) -> str:
    """Its protocol and where it is plugged in; nothing where its settings cannot be read."""
    connection = instrument.connection
    place = _usb(connection.usb_serial, connection.usb_location) or connection.port or ""
    return "" if instrument.fault else f"{connection.protocol}  {place}"


def describe_port(port: Port) -> str:
    return "  ".join(filter(None, (port.description, _usb(port.usb_serial, port.usb_location))))


def _usb(serial: str | None, location: str | None) -> str:
    return " ".join(filter(None, ("USB", serial, location and f"@{location}"))) if serial or location else ""
