"""A simulated instrument on a port of its own, which the real drivers and anybody else's can open."""

from __future__ import annotations

import re
import sys
import threading
import time
from decimal import Decimal
from typing import Self

from jjg.hardware.connection import Connection
from jjg.hardware.protocols.base import Act, Command, Display
from jjg.hardware.protocols.framing import take
from jjg.hardware.simulation.cables import Cable, Loopback, PseudoTerminal
from jjg.hardware.simulation.model import Model

TICK_S = 0.02
KEPT_BYTES = 1024
Amount = Decimal | int | str


class Simulator:
    """Values are in g for a balance, mm for a dial gauge and °C for a thermometer.

    `protocol` is a name, or a Connection where a register map or a request matters.
    With `stream_s` it sends by itself at that interval, as those that cannot be asked always do.
    With `stable_only` it holds a reply back until the pan is at rest, as a Sartorius does from the factory.
    One that `wanders` moves a little by itself: the room, the water, a balance's empty pan.
    """

    def __init__(
        self,
        protocol: str | Connection,
        *,
        division: Amount | None = None,
        noise: Amount = 0,
        seed: int = 0,
        serial: str = "SIM0001",
        settle_s: float = 0.5,
        capacity: Amount | None = None,
        fall_mm_min: Amount = 0,
        stream_s: float | None = None,
        stable_only: bool = False,
        wanders: bool = False,
        loopback: bool = sys.platform == "win32",
    ) -> None:
        self.connection = Connection(protocol) if isinstance(protocol, str) else protocol
        self.serial = serial
        self.heard = b""  # the last bytes that were sent to it
        self._driver = self.connection.driver
        limit = None if capacity is None else Decimal(capacity)
        step = Decimal(division or self._driver.division)
        self._model = Model(step, Decimal(noise), seed, float(settle_s), limit, Decimal(fall_mm_min))
        self._stable_only = stable_only
        self._wanders = wanders
        self._stream_s = stream_s or 0.1
        self._always_streams = bool(stream_s) or not self.connection.poll
        self._streaming = False
        self._owes_stable = False
        self._received = bytearray()
        self._lock = threading.Lock()
        self._closing = threading.Event()
        self._cable: Cable = Loopback() if loopback else PseudoTerminal()
        self._thread = threading.Thread(target=self._run, name=f"simulator {self._driver.name}", daemon=True)

    @property
    def port(self) -> str:
        return self._cable.port

    def start(self) -> Self:
        if self._thread.ident is None:
            self.plug()
            self._thread.start()
        return self

    def close(self) -> None:
        self._closing.set()
        if self._thread.is_alive():
            self._thread.join()
        with self._lock:
            self._cable.close()

    def __enter__(self) -> Self:
        return self.start()

    def __exit__(self, *_error: object) -> None:
        self.close()

    def put(self, value: Amount) -> None:
        """The whole load, not one more weight. The value is unstable until it has settled."""
        with self._lock:
            self._model.put(Decimal(value), time.monotonic())

    def set_climate(
        self,
        temperature_c: Amount | None = None,
        humidity_pct: Amount | None = None,
        pressure_hpa: Amount | None = None,
    ) -> None:
        given = {"temperature_c": temperature_c, "humidity_pct": humidity_pct, "pressure_hpa": pressure_hpa}
        with self._lock:
            self._model.air |= {name: Decimal(value) for name, value in given.items() if value is not None}

    def set_fall_rate(self, mm_min: Amount) -> None:
        """Counted from the last `put`."""
        with self._lock:
            self._model.fall_mm_min = Decimal(mm_min)

    def press_print(self) -> None:
        """Send the value once it is stable."""
        with self._lock:
            self._owes_stable = True

    def send(self, data: bytes) -> None:
        """Put any bytes on the line, to stage a fault."""
        with self._lock:
            self._cable.write(data)

    def unplug(self) -> None:
        with self._lock:
            self._cable.unplug()
            self._received.clear()

    def plug(self) -> None:
        with self._lock:
            if not self._closing.is_set():
                self._cable.plug()

    def _run(self) -> None:
        streamed_at = 0.0
        while not self._closing.is_set():
            self._cable.wait(TICK_S)
            with self._lock:
                data = self._cable.read()
                now = time.monotonic()
                display = self._model.display(now)
                if self._wanders:
                    display = self._model.wandered(display, self._driver.role, now)
                reply = self._answer(data, display) if data else b""
                if self._owes_stable and (display.stable or not display.in_range):
                    self._owes_stable = False
                    reply += self._driver.speak(display, self.connection)
                if (self._streaming or self._always_streams) and now - streamed_at >= self._stream_s:
                    streamed_at = now
                    if display.stable or not self._stable_only:
                        reply += self._driver.speak(display, self.connection)
                if reply:
                    self._cable.write(reply)

    def _answer(self, data: bytes, display: Display) -> bytes:
        self.heard = (self.heard + data)[-KEPT_BYTES:]
        self._received += data
        del self._received[:-KEPT_BYTES]
        if self._driver.serve:
            return self._driver.serve(self._received, display, self.connection)
        reply = b""
        while (sent := self._next_command()) is not None:
            if command := self._driver.commands.get(sent):
                reply += self._obey(command, display)
            elif sent:
                reply += self._driver.unknown_reply
        return reply

    def _next_command(self) -> bytes | None:
        """A command that starts with ESC needs no line end."""
        for command in self._driver.commands:
            if command.startswith(b"\x1b") and self._received.startswith(command):
                return take(self._received, len(command))
        end = re.search(rb"[\r\n]", self._received)
        return take(self._received, end.start(), skip=1) if end else None

    def _obey(self, command: Command, display: Display) -> bytes:
        reply = command.reply.format(serial=self.serial, value=display.signed).encode("ascii", "replace")
        if command.act is Act.SEND and self._stable_only:
            command = Command(Act.SEND_STABLE)
        if command.act is Act.ZERO:
            self._model.zero()
        elif command.act is not Act.REPLY:
            self._streaming = command.act is Act.STREAM
            self._owes_stable |= command.act is Act.SEND_STABLE
        return reply + self._driver.speak(display, self.connection) if command.act is Act.SEND else reply
