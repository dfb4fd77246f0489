"""A&D balances, in the standard format with its CSV and TAB forms, and in the dump-print (DP) format."""

from __future__ import annotations

import re
from dataclasses import replace

from jjg.hardware.protocols.base import Act, Command, Display, Protocol
from jjg.hardware.protocols.parameters import Parameters
from jjg.hardware.protocols.parsing import (
    IGNORED,
    UNIT,
    UNREADABLE,
    WEIGHT,
    matching,
    not_the_tonne,
    other_value,
    out_of_range,
    weight,
)
from jjg.hardware.reading import Reading, State
from jjg.procedures.core.text import Text

ACKNOWLEDGE = b"\x06"  # may come without a line end, and so stand before the next line
# The CSV and TAB formats part the fields, and may put an id, the date and the time first.
HEADER = r"(?:.*[,;\t] *)?(?P<header>ST|US|QT|OL)[,;\t](?:(?P<kind>[NGT] ?|PT|HI|OK|LO|--)[,;\t])?"
FULL_WIDTH = r"(?=[-+][\d.,\[/]{7,}[\d.\]])"


def _weight(found: re.Match[str], kind: str = "") -> Reading:
    if kind in ("T", "PT"):
        return other_value(kind)
    if found["unit"] == "t":
        return not_the_tonne(Text("拖拉（tola）", "tola"))
    return weight(found["value"], found["unit"], stable=found["header"] != "US", gross=kind == "G")


def _other_line(frame: bytes) -> Reading:
    if matching(r"EC, *E\d+", frame):
        return Reading(State.ERROR)
    # An id, a tare, a data number, the date or the time, each on a line of its own.
    return IGNORED if matching(r"((ID|SN|TN|PT|TR),.*|No\.\d+|\d+([/:]\d+){2})?", frame) else UNREADABLE


def decode(frame: bytes, _parameters: Parameters) -> Reading:
    frame = frame.lstrip(ACKNOWLEDGE)
    if (found := matching(rf"{HEADER}(?P<sign>[-+]).*", frame)) and found["header"] == "OL":
        return out_of_range(found["sign"])
    if found := matching(rf"{HEADER}{FULL_WIDTH}{WEIGHT}[,;\t]? *{UNIT}", frame):
        return _weight(found, (found["kind"] or "").strip())
    return _other_line(frame)


def decode_dump_print(frame: bytes, _parameters: Parameters) -> Reading:
    frame = frame.lstrip(ACKNOWLEDGE)
    if found := matching(r"(-)?E", frame):
        return out_of_range(found[1])
    if found := matching(rf"(?P<header>WT|US|QT) *{WEIGHT} *{UNIT}", frame):
        return _weight(found)
    return _other_line(frame)


def speak(display: Display, _parameters: Parameters) -> bytes:
    if not display.in_range:
        return f"OL,{display.sign()}9999999E+19\r\n".encode()
    return f"{'ST' if display.stable else 'US'},{display.sign()}{display.digits:0>8}  g\r\n".encode()


def speak_dump_print(display: Display, _parameters: Parameters) -> bytes:
    if not display.in_range:
        return f"{display.sign('') + 'E':^16}\r\n".encode()
    return f"{'WT' if display.stable else 'US'}{display.sign() + display.digits:>11}  g\r\n".encode()


STANDARD = Protocol(
    "and",
    Text("艾安得 A&D 标准格式", "A&D standard format"),
    decode,
    baud=2400,
    line="7E1",
    request=b"Q\r\n",
    identify=b"?SN\r\n",
    serial_reply=r"SN,(.+)",
    speak=speak,
    commands={
        b"Q": Command(Act.SEND),
        b"SI": Command(Act.SEND),
        b"S": Command(Act.SEND_STABLE),
        b"SIR": Command(Act.STREAM),
        b"C": Command(Act.STOP),
        b"R": Command(Act.ZERO),
        b"Z": Command(Act.ZERO),
        b"T": Command(Act.ZERO),
        b"?SN": Command(Act.REPLY, "SN,{serial}\r\n"),
    },
)
DUMP_PRINT = replace(
    STANDARD,
    name="and-dp",
    makers=Text("艾安得 A&D DP 格式", "A&D DP format"),
    decode=decode_dump_print,
    speak=speak_dump_print,
)
