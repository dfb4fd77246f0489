"""Ohaus balances."""

from __future__ import annotations

import re

from jjg.hardware.protocols.base import Act, Command, Display, Protocol
from jjg.hardware.protocols.parameters import Parameters
from jjg.hardware.protocols.parsing import (
    BLANK,
    IGNORED,
    UNIT,
    UNREADABLE,
    WEIGHT,
    matching,
    not_the_tonne,
    other_value,
    weight,
)
from jjg.hardware.reading import Reading, State
from jjg.procedures.core.text import Text

LINE = rf"(?:(?P<label>[A-Za-z][A-Za-z. ]*): *)?{WEIGHT}{BLANK}{UNIT}(?![A-Za-z:])(?P<legend>[\w:/? ]*)"
# The words that may stand before or after the load on the pan. An untared balance marks every line G.
GROSS = {"G", "B", "B/G", "G/B", "GROSS", "BRUTTO", "BRUT", "BRUTO"}
NET = {"N", "NET", "NETTO", "NETO", "RESULT", "WEIGHT", "ACCEPT", "OVER", "UNDER"}


def decode(frame: bytes, _parameters: Parameters) -> Reading:
    if found := matching(LINE, frame):
        legend = re.sub(r"\?|\d\d:\d\d:\d\d", " ", found["legend"])
        marks = f"{found['label'] or ''} {legend}".upper().split()
        if others := [mark for mark in marks if mark not in GROSS | NET]:
            return other_value(" ".join(others))
        if found["unit"] == "t":
            return not_the_tonne(Text("两（tael）", "tael"))
        stable = "?" not in found["legend"]
        return weight(found["value"], found["unit"], stable, gross=not GROSS.isdisjoint(marks))
    if found := matching(r"(?i)(?:Err 8\.([34]) *)?(?:(over|under) ?load)?", frame):
        return Reading(State.OVERLOAD if (found[1] or found[2]).lower() in ("3", "over") else State.UNDERLOAD)
    if matching(r"ES|Err.*", frame):
        return Reading(State.ERROR)
    return IGNORED if matching(r"OK!?|SN.*|[A-Za-z][A-Za-z. ]*:.*", frame) else UNREADABLE


def speak(display: Display, _parameters: Parameters) -> bytes:
    if not display.in_range:
        return b"Overload\r\n" if display.state is State.OVERLOAD else b"Underload\r\n"
    return f"{display.signed:>12} g    {' ' if display.stable else '?'}\r\n".encode()


PROTOCOL = Protocol(
    "ohaus",
    Text("奥豪斯", "Ohaus"),
    decode,
    request=b"IP\r\n",
    identify=b"PSN\r\n",
    serial_reply=r"^ *(?:SN[R:]* *)?(?=\S*\d)(\w[\w-]{3,}) *$",
    speak=speak,
    commands={
        b"IP": Command(Act.SEND),
        b"P": Command(Act.SEND),
        b"SP": Command(Act.SEND_STABLE),
        b"CP": Command(Act.STREAM),
        b"0P": Command(Act.STOP),
        b"Z": Command(Act.ZERO),
        b"T": Command(Act.ZERO),
        b"PSN": Command(Act.REPLY, "{serial}\r\n"),
    },
    unknown_reply=b"ES\r\n",
)
