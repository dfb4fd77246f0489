"""Fluke and Hart thermometer readouts: 1502A, 1504, 1521, 1522."""

from __future__ import annotations

from jjg.hardware.protocols.base import Act, Command, Display, Protocol
from jjg.hardware.protocols.parameters import Parameters
from jjg.hardware.protocols.parsing import IGNORED, UNREADABLE, VALUE, matching, number
from jjg.hardware.reading import Reading, State
from jjg.procedures.core.text import Text


def decode(frame: bytes, _parameters: Parameters) -> Reading:
    if found := matching(rf"t: *{VALUE} *(?P<unit>[CFKO])( +[\d: /-]+)?", frame):
        return Reading(State.STABLE, number(found["value"]), found["unit"], marked=False)
    if matching(r"t:.*", frame):
        return Reading(State.ERROR)
    return IGNORED if matching(r"[a-z]+:.*|ver\..*", frame) else UNREADABLE


def speak(display: Display, _parameters: Parameters) -> bytes:
    return f"t: {display.signed:>8} C\r\n".encode()


PROTOCOL = Protocol(
    "hart",
    Text("福禄克 Hart 1502A、1504、1521、1522", "Fluke Hart 1502A, 1504, 1521, 1522"),
    decode,
    role="thermometer",
    baud=2400,
    interval_s=1.0,
    request=b"T\r",
    speak=speak,
    commands={b"T": Command(Act.SEND), b"SA=1": Command(Act.STREAM), b"SA=0": Command(Act.STOP)},
    division="0.001",
)
