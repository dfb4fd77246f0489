"""What a protocol consists of: how it is read, and how its simulator speaks it."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from enum import Enum, auto

from jjg.hardware.protocols.framing import Cut, cut_line
from jjg.hardware.protocols.parameters import Parameters
from jjg.hardware.reading import Reading, State
from jjg.procedures.core.text import Text


@dataclass(frozen=True)
class Display:
    """What a simulated instrument shows: grams, millimetres or degrees Celsius, and the room's air."""

    value: Decimal
    state: State
    air: Mapping[str, Decimal]

    @property
    def stable(self) -> bool:
        return self.state is State.STABLE

    @property
    def in_range(self) -> bool:
        return self.state in (State.STABLE, State.UNSTABLE)

    def sign(self, plus: str = "+") -> str:
        return "-" if self.value < 0 or self.state is State.UNDERLOAD else plus

    @property
    def digits(self) -> str:
        return f"{abs(self.value):f}"

    @property
    def signed(self) -> str:
        return self.sign("") + self.digits


class Act(Enum):
    """What a command makes a simulated instrument do."""

    SEND = auto()
    SEND_STABLE = auto()
    STREAM = auto()
    STOP = auto()
    ZERO = auto()
    REPLY = auto()  # nothing but the fixed reply


@dataclass(frozen=True)
class Command:
    act: Act
    reply: str = ""  # sent first; may hold {serial} and {value}


@dataclass(frozen=True)
class Protocol:
    name: str
    makers: Text
    decode: Callable[[bytes, Parameters], Reading]
    role: str = "balance"
    baud: int = 9600
    line: str = "8N1"
    unit: str = ""  # assumed where neither the frames nor lab.toml give one
    interval_s: float = 0.2
    least_interval_s: float = 0.0
    cut: Callable[[bytearray, Parameters], Cut] = cut_line
    binary: bool = False
    # Asks for the present value without waiting for stability. None: the instrument only sends by itself.
    request: bytes | Callable[[Parameters], bytes] | None = None
    may_wait: bool = False  # its menu can make it answer that request only once it is stable
    identify: bytes | None = None
    serial_reply: str = ""  # a pattern whose first group is the serial number

    # The simulator's side.
    speak: Callable[[Display, Parameters], bytes] = field(kw_only=True)
    commands: Mapping[bytes, Command] = field(default_factory=dict)
    unknown_reply: bytes = b""
    serve: Callable[[bytearray, Display, Parameters], bytes] | None = None  # in place of `commands`
    division: str = "0.0001"

    def serial_in(self, frame: bytes) -> str | None:
        found = self.serial_reply and re.search(self.serial_reply, frame.decode("latin-1"), re.ASCII)
        return found[1].strip() if found and found[1].isascii() else None
