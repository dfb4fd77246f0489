"""Mitutoyo Digimatic gauges through a serial adapter. Millimetres and inches look alike."""

from __future__ import annotations

from jjg.hardware.protocols.base import Act, Command, Display, Protocol
from jjg.hardware.protocols.parameters import Parameters
from jjg.hardware.protocols.parsing import IGNORED, UNREADABLE, matching, number
from jjg.hardware.reading import Reading, State
from jjg.procedures.core.text import Text


def decode(frame: bytes, parameters: Parameters) -> Reading:
    if found := matching(r"0(?P<channel>\d)A(?P<value>[-+](?=[\d.]{8}$)\d+\.?\d*)", frame):
        if int(found["channel"]) != parameters.channel:
            return IGNORED
        return Reading(State.STABLE, number(found["value"]), marked=False)
    return Reading(State.ERROR) if matching(r"9\d\d", frame) else UNREADABLE


def speak(display: Display, parameters: Parameters) -> bytes:
    return f"0{parameters.channel}A{display.sign()}{display.digits:0>8}\r".encode()


PROTOCOL = Protocol(
    "mitutoyo",
    Text("三丰数显百分表、千分表", "Mitutoyo dial gauges"),
    decode,
    role="dial",
    unit="mm",
    interval_s=0.5,
    request=lambda parameters: b"%d\r" % parameters.channel,
    speak=speak,
    commands={b"%d" % channel: Command(Act.SEND) for channel in range(1, 10)},
    division="0.001",
)
