"""An open port, and the exchange that runs over it."""

from __future__ import annotations

import time
from contextlib import suppress
from pathlib import Path

from jjg.hardware.connection import Connection
from jjg.hardware.diagnosis import diagnose
from jjg.hardware.exchange import Exchange
from jjg.hardware.ports import PORT_ERRORS, find_port, open_port
from jjg.hardware.reading import Sample, State
from jjg.hardware.wire_log import RECEIVED, SENT, WireLog
from jjg.procedures.core.errors import JjgError
from jjg.procedures.core.text import Text

CHUNK = 4096  # more than any serial line brings in one tick
EVIDENCE = 256
DEAD_SOCKET_S = 30.0


class Link:
    """Opening it, and `step`, raise JjgError when the port fails."""

    def __init__(
        self, connection: Connection, *, identify: bool = True, wire_log: Path | None = None
    ) -> None:
        self.connection = connection
        self.device = find_port(connection)
        self._tick_s = min(max(connection.period_s / 2, 0.01), 0.05)
        self._port = open_port(self.device, connection, self._tick_s)
        self._drained_at = self._understood_at = time.monotonic()
        self.exchange = Exchange(connection, self._drained_at, identify=identify)
        self._evidence = b""  # what has come since the last frame that was understood
        self.flooded = False  # the last step left a backlog, of unknown age
        self._by_key = False
        self._log = WireLog(wire_log, self.device, connection) if wire_log else None

    def step(self) -> tuple[bytes, list[Sample]]:
        """Ask if it is time to, and read for a twentieth of a second at most."""
        try:
            if request := self.exchange.to_send(time.monotonic()):
                self._port.write(request)
                if self._log:
                    self._log.write(SENT, request)
            started_at = time.monotonic()
            data = self._port.read(CHUNK)
        except PORT_ERRORS:
            raise JjgError(
                Text("{port} 已断开；请检查电缆", "{port} is disconnected; check the cable", port=self.device)
            ) from None
        if self._log and data:
            self._log.write(RECEIVED, data)
        self._evidence = (self._evidence + data)[-EVIDENCE:]
        samples = self.exchange.receive(data, self._drained_at, time.monotonic())
        self.flooded = len(data) == CHUNK
        if self.flooded:
            time.sleep(self._tick_s)  # leave the processor to the keyboard
        else:
            self._drained_at = started_at
        for sample in samples:
            if not sample.reading.garbled and sample.reading.state is not State.IGNORE:
                self._understood_at, self._evidence = sample.at, b""
                self._by_key = sample.printed and not self.connection.asks
        return data, samples

    def trouble(self) -> Text | None:
        """Why nothing is understood, once that has lasted. Silence between presses of PRINT is no trouble."""
        if time.monotonic() - self._understood_at <= self.connection.stale_s or self.settling:
            return None
        if self._by_key and len(self._evidence.strip()) < EVIDENCE // 4:
            return None
        return diagnose(self._evidence, self.connection)

    @property
    def settling(self) -> bool:
        """A balance that answers only once it is stable has fallen silent."""
        return len(self._evidence.strip()) < EVIDENCE // 4 and self.exchange.settling(time.monotonic())

    @property
    def may_be_dead(self) -> bool:
        """A device server that was restarted says nothing about it; only connecting again helps."""
        silent_s = time.monotonic() - self._understood_at
        overdue = silent_s > max(DEAD_SOCKET_S, self.connection.stale_s)
        return overdue and "://" in self.device and not (self._by_key or self.settling)

    def close(self) -> None:
        if self._log:
            self._log.close()
        with suppress(*PORT_ERRORS):
            self._port.reset_output_buffer()  # or closing waits for a handshake that never comes
        with suppress(*PORT_ERRORS):
            self._port.close()
