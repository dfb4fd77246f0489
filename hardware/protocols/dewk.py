"""Fluke and Hart 1620 DewK thermo-hygrometers, which have two sensors."""

from __future__ import annotations

from jjg.hardware.protocols.base import Act, Command, Display, Protocol
from jjg.hardware.protocols.parameters import Parameters
from jjg.hardware.protocols.parsing import IGNORED, UNREADABLE, air, matching, number
from jjg.hardware.reading import Channel, Reading
from jjg.procedures.core.text import Text

NUMBER = r" *(-?\d{1,3}\.\d{1,6})"


def decode(frame: bytes, parameters: Parameters) -> Reading:
    """Only the form with a time stamp carries units. In it, a first field of 0 means already read."""
    if found := matching(rf"([01]),([12]),{NUMBER},([CF]),{NUMBER},%(,\d+){{6}}", frame):
        if found[1] == "0" or int(found[2]) != parameters.channel:
            return IGNORED
        return air(
            [
                Channel("temperature_c", number(found[3]), found[4]),
                Channel("humidity_pct", number(found[5]), "%"),
            ]
        )
    if found := matching(rf"{NUMBER},{NUMBER}(?:,{NUMBER},{NUMBER})?", frame):
        names = ["temperature_c", "humidity_pct"]
        if found[3]:
            names = [*names, "T2", "RH2"] if parameters.channel == 1 else ["T1", "RH1", *names]
        return air(Channel(name, number(text), "") for name, text in zip(names, found.groups(), strict=False))
    return UNREADABLE


def speak(display: Display, _parameters: Parameters) -> bytes:
    return "{temperature_c:.3f},{humidity_pct:.2f}\r\n".format_map(display.air).encode()


PROTOCOL = Protocol(
    "dewk",
    Text("福禄克 1620 DewK", "Fluke 1620 DewK"),
    decode,
    role="climate",
    unit="degC",
    interval_s=2.0,
    request=lambda parameters: b"MEAS? %d\r" % parameters.channel,
    speak=speak,
    commands={command: Command(Act.SEND) for command in (b"MEAS?", b"MEAS? 1", b"MEAS? 2")},
)
