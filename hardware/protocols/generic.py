"""An instrument without a driver, described in lab.toml by a request, a terminator and a pattern."""

from __future__ import annotations

import re
from decimal import Decimal

from jjg.hardware.protocols.base import Display, Protocol
from jjg.hardware.protocols.framing import Cut, cut_line, take
from jjg.hardware.protocols.parameters import Parameters
from jjg.hardware.protocols.parsing import DIGITS, IGNORED, UNREADABLE, matching, number, out_of_range
from jjg.hardware.reading import Reading, State
from jjg.hardware.units import canonical
from jjg.procedures.core.text import Text

NUMBER = rf"[-+]? *{DIGITS}(?:[Ee][-+]?\d{{1,2}})?"
PLAIN_LINE = rf"^ *(?P<value>{NUMBER}) *(?P<unit>[A-Za-z%][\w/%]*)? *$"


def cut(buffer: bytearray, parameters: Parameters) -> Cut:
    end = parameters.terminator_bytes
    if not end.strip(b"\r\n"):
        return cut_line(buffer, parameters)
    return take(buffer, buffer.index(end), skip=len(end)).strip(b"\r\n") if end in buffer else None


def decode(frame: bytes, parameters: Parameters) -> Reading:
    """The groups `value` and `unit` give the reading; `unstable` and the like give its state by matching."""
    found = re.search(parameters.pattern or PLAIN_LINE, frame.decode("latin-1"), re.ASCII)
    if not found:
        beyond = matching(r"([-+])? *(~+|OL) *[A-Za-z]*", frame)
        return out_of_range(beyond[1]) if beyond else IGNORED
    groups = found.groupdict()
    for state in (State.ERROR, State.OVERLOAD, State.UNDERLOAD):
        if groups.get(state):
            return Reading(state)
    text = (groups.get("sign") or "") + (groups.get("value") or "")
    if not re.fullmatch(NUMBER, text.strip(" "), re.ASCII):
        return UNREADABLE
    moving = groups.get("unstable") or ("stable" in groups and not groups["stable"])
    return Reading(
        State.UNSTABLE if moving else State.STABLE,
        Decimal(f"{number(text):f}"),
        (groups.get("unit") or "").strip(),
        marked="stable" in groups or "unstable" in groups,
    )


def speak(display: Display, parameters: Parameters) -> bytes:
    shown = display.signed if display.in_range else f"{display.sign()}OL"
    unit = canonical(parameters.unit or "").encode("ascii", "ignore")
    return shown.encode() + b" " + unit + (parameters.terminator_bytes or b"\r\n")


def serve(received: bytearray, display: Display, parameters: Parameters) -> bytes:
    request = parameters.request_bytes
    if not request or request not in received:
        return b""
    take(received, received.index(request), skip=len(request))
    return speak(display, parameters)


PROTOCOL = Protocol(
    "generic",
    Text("其他仪器：在 lab.toml 中描述", "any other, described in lab.toml"),
    decode,
    role="pressure",
    interval_s=0.5,
    cut=cut,
    speak=speak,
    serve=serve,
    division="0.001",
)
