"""Shimadzu balances. An unknown command can change their settings, and fast polling can jam them."""

from __future__ import annotations

from jjg.hardware.protocols.base import Act, Command, Display, Protocol
from jjg.hardware.protocols.parameters import Parameters
from jjg.hardware.protocols.parsing import (
    UNIT,
    UNREADABLE,
    WEIGHT,
    matching,
    out_of_range,
    weight,
)
from jjg.hardware.reading import Reading
from jjg.procedures.core.text import Text


def decode(frame: bytes, _parameters: Parameters) -> Reading:
    if found := matching(r"[SU]? *([-+])? *[oO0]L *[a-z]*", frame):
        return out_of_range(found[1])
    if found := matching(rf"(?P<mark>[SU])? *{WEIGHT} *{UNIT}", frame):
        return weight(found["value"], found["unit"], stable=found["mark"] == "S" if found["mark"] else None)
    return UNREADABLE


def speak(display: Display, _parameters: Parameters) -> bytes:
    shown = f"{display.digits}g " if display.in_range else "oL   "
    return f"{'S' if display.stable else 'U'}{display.sign(' ')}{shown:>11}\r".encode()


PROTOCOL = Protocol(
    "shimadzu",
    Text("岛津", "Shimadzu"),
    decode,
    baud=1200,
    interval_s=1.0,
    least_interval_s=1.0,
    request=b"D07\r",
    speak=speak,
    commands={
        b"D05": Command(Act.SEND),
        b"D07": Command(Act.SEND),
        b"D08": Command(Act.SEND_STABLE),
        b"D01": Command(Act.STREAM),
        b"D03": Command(Act.STREAM),
        b"D09": Command(Act.STOP),
        b"T": Command(Act.ZERO),
    },
)
