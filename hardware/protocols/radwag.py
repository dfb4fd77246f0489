"""Radwag CBCP."""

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
    weight,
)
from jjg.hardware.reading import Reading, State
from jjg.procedures.core.text import Text

RANGE_MARKS = {"^": State.OVERLOAD, "v": State.UNDERLOAD}


def decode(frame: bytes, _parameters: Parameters) -> Reading:
    # The PRINT key's frame has no command in front.
    if found := matching(rf"(?:SU?I?)? *(?P<mark>[?^v])? *{WEIGHT}{BLANK}{UNIT}", frame):
        if found["mark"] in RANGE_MARKS:
            return Reading(RANGE_MARKS[found["mark"]])
        return weight(found["value"], found["unit"], stable=not found["mark"])
    if found := matching(r"(?:SU?I? *)?([\^v])", frame):
        return Reading(RANGE_MARKS[found[1]])
    if matching(r"[A-Z][A-Z\d]* +I|SU? +E", frame):
        return Reading(State.BUSY)
    if matching(r"ES|[A-Z][A-Z\d]* +[E^v]", frame):
        return Reading(State.ERROR)
    return IGNORED if matching(r'[A-Z][A-Z\d]* +(A|D|OK)( +".*")?', frame) else UNREADABLE


def speak(display: Display, _parameters: Parameters) -> bytes:
    mark = {State.UNSTABLE: "?", State.OVERLOAD: "^", State.UNDERLOAD: "v"}.get(display.state, " ")
    return f"SI {mark} {display.sign(' ')}{display.digits:>9} g  \r\n".encode()


PROTOCOL = Protocol(
    "radwag",
    Text("瑞戴威 Radwag", "Radwag"),
    decode,
    request=b"SI\r\n",
    identify=b"NB\r\n",
    serial_reply=r'NB A "(.*)"',
    speak=speak,
    commands={
        b"SI": Command(Act.SEND),
        b"S": Command(Act.SEND_STABLE, "S A\r\n"),
        b"C1": Command(Act.STREAM, "C1 A\r\n"),
        b"C0": Command(Act.STOP, "C0 A\r\n"),
        b"Z": Command(Act.ZERO, "Z A\r\nZ D\r\n"),
        b"NB": Command(Act.REPLY, 'NB A "{serial}"\r\n'),
    },
    unknown_reply=b"ES\r\n",
)
