"""Mettler's interface before MT-SICS: AT and PM balances and comparators."""

from __future__ import annotations

from jjg.hardware.protocols.base import Act, Command, Display, Protocol
from jjg.hardware.protocols.parameters import Parameters
from jjg.hardware.protocols.parsing import (
    BLANK,
    IGNORED,
    UNIT,
    UNREADABLE,
    WEIGHT,
    matching,
    out_of_range,
    weight,
)
from jjg.hardware.reading import Reading, State
from jjg.procedures.core.text import Text


def decode(frame: bytes, _parameters: Parameters) -> Reading:
    # A line from the transfer key has blanks where a reply has its S.
    if found := matching(rf"(?P<header>SD?|D)? *{WEIGHT}{BLANK}{UNIT}", frame):
        return weight(found["value"], found["unit"], stable="D" not in (found["header"] or ""))
    if found := matching(r"S?I *([-+])?", frame):
        return out_of_range(found[1]) if found[1] else Reading(State.BUSY)
    if matching(r"E[STL]", frame):
        return Reading(State.ERROR)
    return IGNORED if matching(r"TA|CB.*", frame) else UNREADABLE


def speak(display: Display, _parameters: Parameters) -> bytes:
    if not display.in_range:
        return f"SI{display.sign()}\r\n".encode()
    return f"{'S ' if display.stable else 'SD'} {display.signed:>9} g\r\n".encode()


PROTOCOL = Protocol(
    "mettler-legacy",
    Text("梅特勒 AT、PM 系列", "Mettler AT and PM series"),
    decode,
    baud=2400,
    line="7E1",
    request=b"SI\r\n",
    speak=speak,
    commands={
        b"S": Command(Act.SEND_STABLE),
        b"SI": Command(Act.SEND),
        b"SIR": Command(Act.STREAM),
        b"T": Command(Act.ZERO),
    },
    unknown_reply=b"ES\r\n",
    division="0.00001",
)
