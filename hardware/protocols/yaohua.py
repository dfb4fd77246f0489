"""Yaohua XK3190 indicators. They send without being asked, and never mark stability."""

from __future__ import annotations

from dataclasses import replace
from functools import reduce
from operator import xor

from jjg.hardware.protocols.base import Display, Protocol
from jjg.hardware.protocols.framing import cut_fixed
from jjg.hardware.protocols.parameters import Parameters
from jjg.hardware.protocols.parsing import (
    BAD_CHECKSUM,
    UNREADABLE,
    VALUE,
    matching,
    number,
    other_value,
    weight,
)
from jjg.hardware.reading import Reading, State
from jjg.procedures.core.text import Text

STX, ETX = b"\x02", b"\x03"


def checksum(data: bytes) -> bytes:
    """The XOR of the bytes, as two upper-case hexadecimal digits."""
    return b"%02X" % reduce(xor, data, 0)


def decode_stx(frame: bytes, _parameters: Parameters) -> Reading:
    found = matching(r"\x02(?P<value>[-+]\d{6})(?P<decimals>[0-4])..\x03", frame)
    if not found or len(frame) != 12:
        return UNREADABLE
    if checksum(frame[1:9]) != frame[9:11]:
        return BAD_CHECKSUM
    return Reading(State.STABLE, number(found["value"]).scaleb(-int(found["decimals"])), marked=False)


def decode_forward(frame: bytes, _parameters: Parameters) -> Reading:
    found = matching(rf"= *{VALUE}", frame)
    return weight(found["value"], "", stable=None) if found and len(frame) == 9 else UNREADABLE


def decode_reversed(frame: bytes, parameters: Parameters) -> Reading:
    return decode_forward(frame[:1] + frame[:0:-1], parameters)


def decode_a12(frame: bytes, _parameters: Parameters) -> Reading:
    if not frame.startswith(b"w"):  # only the lower-case form comes without a checksum
        if len(frame) != 13:
            return UNREADABLE
        if checksum(frame[:11]) != frame[11:]:
            return BAD_CHECKSUM
        frame = frame[:11]
    if found := matching(rf"(?P<kind>W[GNT]|w[wnt]) *{VALUE} *(?P<unit>kg|lb)", frame):
        if found["kind"][1] in "Tt":
            return other_value(found["kind"])
        return weight(found["value"], found["unit"], stable=None, gross=found["kind"][1] in "Gw")
    if found := matching(r"OL|LO", frame):
        return Reading(State.OVERLOAD if found[0] == "OL" else State.UNDERLOAD)
    return UNREADABLE


def _kilograms(display: Display, width: int) -> str:
    return f"{display.value.scaleb(-3):0{width}f}"


def speak_stx(display: Display, _parameters: Parameters) -> bytes:
    whole, _, decimals = _kilograms(display, 1).lstrip("-").partition(".")
    body = f"{display.sign()}{whole + decimals:0>6}{len(decimals)}".encode()
    return STX + body + checksum(body) + ETX if display.in_range else b""


def speak_forward(display: Display, _parameters: Parameters) -> bytes:
    return f"={_kilograms(display, 8)}".encode() if display.in_range else b""


def speak_reversed(display: Display, _parameters: Parameters) -> bytes:
    return f"={_kilograms(display, 8)[::-1]}".encode() if display.in_range else b""


def speak_a12(display: Display, _parameters: Parameters) -> bytes:
    beyond = "OL" if display.state is State.OVERLOAD else "LO"
    body = (f"WG{_kilograms(display, 7)}kg" if display.in_range else f"{beyond:>11}").encode()
    return body + checksum(body) + b"\r\n"


WITH_STX = Protocol(
    "yaohua-stx",
    Text("耀华 XK3190，12 字节帧", "Yaohua XK3190, 12-byte frames"),
    decode_stx,
    baud=1200,
    unit="kg",
    cut=lambda buffer, _parameters: cut_fixed(buffer, STX, 12),
    speak=speak_stx,
    division="1",
)
FORWARD = replace(
    WITH_STX,
    name="yaohua-forward",
    makers=Text("耀华 XK3190，= 开头，高位在前", "Yaohua XK3190, = then digits in order"),
    decode=decode_forward,
    cut=lambda buffer, _parameters: cut_fixed(buffer, b"=", 9),
    speak=speak_forward,
)
REVERSED = replace(
    FORWARD,
    name="yaohua-reversed",
    makers=Text("耀华 XK3190，= 开头，低位在前", "Yaohua XK3190, = then digits reversed"),
    decode=decode_reversed,
    speak=speak_reversed,
)
A12 = Protocol(
    "yaohua-a12", Text("耀华 XK3190-A12", "Yaohua XK3190-A12"), decode_a12, speak=speak_a12, division="1"
)
