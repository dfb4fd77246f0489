"""The many weighing indicators whose lines begin `ST,GS,`. They send without being asked."""

from __future__ import annotations

from jjg.hardware.protocols.base import Act, Command, Display, Protocol
from jjg.hardware.protocols.parameters import Parameters
from jjg.hardware.protocols.parsing import (
    UNIT,
    UNREADABLE,
    WEIGHT,
    matching,
    other_value,
    out_of_range,
    weight,
)
from jjg.hardware.reading import Reading, State
from jjg.procedures.core.text import Text

# An RS-485 address may come first. Makers differ in the commas and the blanks.
HEADER = r"\x02?(?:\d\d)?(?P<status>ST|US|TL) ?, ?(?P<kind>GS|NT|TR|PT|TW|TN|[GNT]\b) ?,? *"
NOT_LEVEL = Text("秤没有放平", "the scale is not level")


def decode(frame: bytes, _parameters: Parameters) -> Reading:
    if found := matching(
        r"(?:\d\d)?(?P<status>OL|UL)(?: ?,[A-Z ,]*(?P<sign>[-+])?.*)?", frame.lstrip(b"\x02")
    ):
        return out_of_range("-" if found["status"] == "UL" else found["sign"])
    found = matching(rf"{HEADER}{WEIGHT} *,? *{UNIT}? *\x03?", frame)
    if not found:
        return UNREADABLE
    if found["status"] == "TL":
        return Reading(State.ERROR, note=NOT_LEVEL)
    if found["kind"] not in ("GS", "G", "NT", "N"):
        return other_value(found["kind"])
    return weight(found["value"], found["unit"], found["status"] == "ST", gross=found["kind"][0] == "G")


def speak(display: Display, _parameters: Parameters) -> bytes:
    status = "OL" if not display.in_range else "ST" if display.stable else "US"
    return f"{status},GS,{display.sign()}{display.digits if display.in_range else '':>7} g\r\n".encode()


PROTOCOL = Protocol(
    "st-gs",
    Text("以 ST,GS, 开头的称重仪表", "indicators whose lines begin ST,GS,"),
    decode,
    speak=speak,
    commands={request: Command(Act.SEND) for request in (b"R", b"RW", b"READ")},
    division="0.1",
)
