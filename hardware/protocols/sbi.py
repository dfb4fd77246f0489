"""Sartorius SBI, in lines of 16 or 22 characters."""

from __future__ import annotations

from jjg.hardware.protocols.base import Act, Command, Display, Protocol
from jjg.hardware.protocols.parameters import Parameters
from jjg.hardware.protocols.parsing import (
    UNIT,
    UNREADABLE,
    WEIGHT,
    matching,
    other_value,
    weight,
)
from jjg.hardware.reading import Reading, State
from jjg.procedures.core.text import Text

NET_OR_GROSS = {"", "N", "N1", "N2", "G", "G#"}
STATUS_WORDS = {
    r"H|HH|High": State.OVERLOAD,
    r"L|LL|Low": State.UNDERLOAD,
    r"C|Cal\.\w+\.?|-+": State.BUSY,
    r"(Err|ERR) *\d*|[A-Z]{3}\.ERR": State.ERROR,
}


def decode(frame: bytes, _parameters: Parameters) -> Reading:
    for words, state in STATUS_WORDS.items():
        if matching(rf"(Stat)? *({words})", frame):
            return Reading(state)
    if found := matching(rf"(?:(?P<id>[A-Za-z][\w.#-]*) +)?{WEIGHT} *{UNIT}?", frame):
        if (found["id"] or "") not in NET_OR_GROSS:
            return other_value(found["id"])
        gross = found["id"] in ("G", "G#")
        return weight(found["value"], found["unit"], stable=bool(found["unit"]), gross=gross)
    return Reading(State.BUSY) if matching("Stat", frame) else UNREADABLE


def speak(display: Display, _parameters: Parameters) -> bytes:
    if not display.in_range:
        return f"{'Stat':<12}{'High' if display.state is State.OVERLOAD else 'Low':<8}\r\n".encode()
    return f"N     {display.sign()}{display.digits:>9} {'g' if display.stable else '':<3}\r\n".encode()


PROTOCOL = Protocol(
    "sbi",
    Text("赛多利斯 SBI", "Sartorius SBI"),
    decode,
    line="8O1",
    request=b"\x1bP\r\n",
    may_wait=True,
    identify=b"\x1bx2_\r\n",
    serial_reply=r"^ *(?:Ser\.? ?No\.? *)?(?=\S*\d)(\w[\w-]{3,}) *$",
    speak=speak,
    commands={
        b"\x1bP": Command(Act.SEND),
        b"\x1bT": Command(Act.ZERO),
        b"\x1bU": Command(Act.ZERO),
        b"\x1bV": Command(Act.ZERO),
        b"\x1bx1_": Command(Act.REPLY, "Simulated balance\r\n"),
        b"\x1bx2_": Command(Act.REPLY, "{serial}\r\n"),
        b"\x1bx3_": Command(Act.REPLY, "00-01-00\r\n"),
    },
    division="0.00001",
)
