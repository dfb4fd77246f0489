"""G&G JJ balances, whose frames have no stability mark."""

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
    if found := matching(rf"{WEIGHT} *{UNIT}", frame):
        return weight(found["value"], found["unit"], stable=None)
    if found := matching(rf"([-+])? *~+ *{UNIT}?", frame):
        return out_of_range(found[1])
    return UNREADABLE


def speak(display: Display, _parameters: Parameters) -> bytes:
    return f"{display.sign(' ')}{display.digits if display.in_range else '~~~~~~~':>8} g \r\n".encode()


PROTOCOL = Protocol(
    "gng",
    Text("双杰 G&G", "G&G"),
    decode,
    request=b"\x1bp",
    speak=speak,
    commands={b"\x1bp": Command(Act.SEND), b"\x1bt": Command(Act.ZERO)},
    division="0.001",
)
