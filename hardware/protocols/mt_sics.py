"""Mettler Toledo MT-SICS, and KERN KCP, which uses the same commands."""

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

COMPOUND_UNIT = Text("复合单位无法使用；请把天平设为 g", "a compound unit is refused; set the balance to g")


def decode(frame: bytes, _parameters: Parameters) -> Reading:
    # M and N are S and D below the minimum weight.
    if found := matching(rf"S +(?P<status>[SDMN]) +{WEIGHT}{BLANK}{UNIT}", frame):
        return weight(found["value"], found["unit"], stable=found["status"] in "SM")
    if found := matching(r"S +([-+])", frame):
        return out_of_range(found[1])
    if matching(r"S +[SD] +[-\d:.]+ +\w+:\w+", frame):
        return Reading(State.ERROR, note=COMPOUND_UNIT)
    if matching(r"[A-Z][A-Z\d]* +I", frame):
        return Reading(State.BUSY)
    if matching(r"E[STL]|[A-Z][A-Z\d]* +[-+L]|S +[SD] +Error.*", frame):
        return Reading(State.ERROR)
    # Replies to other commands; a tare value is one. Junk may come before the I4 of power-up.
    if matching(r'(?!S )[A-Z][A-Z\d]* +[ABSD]( .*)?|.*I4 A ".*"', frame):
        return IGNORED
    return UNREADABLE


def speak(display: Display, _parameters: Parameters) -> bytes:
    if not display.in_range:
        return f"S {display.sign()}\r\n".encode()
    return f"S {'S' if display.stable else 'D'} {display.signed:>10} g\r\n".encode()


PROTOCOL = Protocol(
    "mt-sics",
    Text("梅特勒-托利多 MT-SICS、KERN KCP", "Mettler Toledo MT-SICS, KERN KCP"),
    decode,
    request=b"SI\r\n",
    identify=b"I4\r\n",
    serial_reply=r'I4 A "(.*)"',
    speak=speak,
    commands={
        b"S": Command(Act.SEND_STABLE),
        b"SI": Command(Act.SEND),
        b"SIR": Command(Act.STREAM),
        b"@": Command(Act.STOP, 'I4 A "{serial}"\r\n'),
        b"I2": Command(Act.REPLY, 'I2 A "Simulated balance"\r\n'),
        b"I3": Command(Act.REPLY, 'I3 A "1.0"\r\n'),
        b"I4": Command(Act.REPLY, 'I4 A "{serial}"\r\n'),
        b"Z": Command(Act.ZERO, "Z A\r\n"),
        b"ZI": Command(Act.ZERO, "ZI S\r\n"),
        b"T": Command(Act.ZERO, "T S {value:>10} g\r\n"),
        b"TI": Command(Act.ZERO, "TI S {value:>10} g\r\n"),
    },
    unknown_reply=b"ES\r\n",
    division="0.00001",
)
