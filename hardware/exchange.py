"""The conversation with one instrument: when to ask, and what each frame is the answer to.

No port and no clock in here. One request is out at a time, and input is never flushed, which
could cut a line in two; every frame is dated instead.
"""

from __future__ import annotations

from dataclasses import replace
from math import inf

from jjg.hardware.connection import Connection
from jjg.hardware.decoder import Decoder
from jjg.hardware.protocols.parsing import other_value
from jjg.hardware.reading import Reading, Sample, State

JOIN_S = 0.1  # bytes this soon after opening may be the tail of a line
MOST_OWED = 4
STREAM_FRAMES = 4
# For a balance that answers only once it is stable.
PROMPT_S = 0.6  # a reply that takes longer is being held back
DRAIN_S = 0.3  # replies to the requests that piled up come at once
LONGEST_SETTLING_S = 60.0


class Exchange:
    def __init__(self, connection: Connection, opened_at: float, *, identify: bool = True) -> None:
        self.serial: str | None = None
        self._connection = connection
        self._driver = connection.driver
        self._decoder = Decoder(connection)
        self._timeout_s = float(connection.timeout_s)
        # A longer gap than this ends a stream.
        self._quiet_s = max(min(6 * connection.period_s, 1.5), 1.5 * connection.period_s, 0.15)
        self._joined_at = opened_at + JOIN_S
        self._drop_next = False
        self._begun_at = opened_at  # of the frame that is coming in
        self._next_at = self._joined_at  # of the next request
        self._owed = 0  # requests without a reply
        self._owed_since = opened_at
        self._draining = False  # late replies may still be on their way
        self._clean = 0  # requests in a row that got exactly one reply
        self._identify_due = identify and bool(self._driver.identify)
        self._identifying = False
        self._heard = False
        self._unasked_at = -inf
        self._unasked_run = 0
        self._held: Sample | None = None  # a press of PRINT, unless a stream follows it
        self._may_wait = connection.may_wait  # until it is seen to send an unstable value
        self._silent_from = inf  # when an unanswered request, or a stream that has stopped, is overdue
        self._last_weight: tuple[bool, float] | None = (
            None  # whether it was gross, and when; since the request
        )
        self._both_at = -inf

    def settling(self, now: float) -> bool:
        """Whether the silence means only that the pan is moving."""
        return self._may_wait and 0 < now - self._silent_from < LONGEST_SETTLING_S

    def to_send(self, now: float) -> bytes:
        if not self._connection.asks or now < self._next_at:
            return b""
        self._last_weight = None
        if self._draining:
            self._owed, self._draining = 0, False
        self._next_at = now + max(self._timeout_s, self._connection.period_s)
        if self._heard:
            self._silent_from = min(self._silent_from, now + min(PROMPT_S, self._timeout_s))
        self._identifying = self._identify_due and self._heard and not self._owed
        if self._identifying:
            self._identify_due = False
            return self._driver.identify or b""
        if not self._owed:
            self._owed_since = now
        self._owed = min(self._owed + 1, MOST_OWED)
        return self._connection.poll

    def receive(self, data: bytes, since: float, now: float) -> list[Sample]:
        """The samples that are due. `data`, which may be empty, came after `since`."""
        samples = []
        if self._held and not data and now - self._held.at >= self._quiet_s:
            samples.append(replace(self._held, printed=True))
            self._held = None
        if data and since < self._joined_at and now < self._joined_at + JOIN_S and self._unasked_at == -inf:
            self._drop_next = not self._owed and not self._heard
        begun_at = self._begun_at if self._decoder.buffer else None
        for reading in self._decoder.feed(data):
            samples += self._frame(reading, begun_at, since, now)
            begun_at = None
        self._begun_at = since if begun_at is None else begun_at
        return samples

    def _frame(self, reading: Reading, begun_at: float | None, since: float, now: float) -> list[Sample]:
        if self._drop_next:
            self._drop_next = False
            self._note_unasked(now)
            return []
        if not reading.garbled and reading.state is not State.IGNORE:
            self._silent_from = inf
            self._may_wait &= reading.state is not State.UNSTABLE
        if self._is_identity(reading, now):
            self._silent_from = inf
            return []
        reading = self._unless_tared(reading, now)
        sample = Sample(reading, now, since if begun_at is None else begun_at)
        if reading.state is State.IGNORE:
            return [sample]
        if self._owed:
            return self._reply(replace(sample, asked_at=min(self._owed_since, begun_at or inf)))
        if reading.garbled:
            self._clean = 0
            return [sample]
        return self._unasked(sample)

    def _unless_tared(self, reading: Reading, now: float) -> Reading:
        """A gross weight is the reading, except where a net weight is sent beside it."""
        if reading.measured:
            before, self._last_weight = self._last_weight, (reading.gross, now)
            if before and before[0] != reading.gross and now - before[1] < self._quiet_s:
                self._both_at = now
        if reading.gross and now - self._both_at < 1.5 * self._quiet_s:
            return replace(other_value("G"), raw=reading.raw)
        return reading

    def _is_identity(self, reading: Reading, now: float) -> bool:
        if not self._identifying and reading.state is not State.IGNORE:
            return False
        serial = self._driver.serial_in(reading.raw)
        self.serial = serial or self.serial
        if self._identifying and (serial or reading.state in (State.ERROR, State.BUSY)):
            self._identifying = False
            self._next_at = now
            return True
        return False

    def _reply(self, sample: Sample) -> list[Sample]:
        self._owed -= 1
        late = self._draining or self._owed > 0
        self._clean = 0 if late or sample.reading.garbled else self._clean + 1
        self._draining = self._owed > 0
        self._next_at = sample.at + self._connection.period_s
        if self._draining:
            self._next_at += min(DRAIN_S, self._timeout_s) if self._may_wait else self._timeout_s
        if late and self.serial:
            self._identify_due = True  # the cable may have gone to another instrument meanwhile
        first = not self._heard and not sample.reading.garbled
        self._heard |= first
        if first and self._identify_due:  # whose readings these are comes first
            return []
        return [sample]

    def _note_unasked(self, now: float) -> bool:
        """Whether the line had been quiet. Nothing is sent into a stream: a request may switch it off."""
        was_streaming = self._unasked_run >= STREAM_FRAMES
        alone = now - self._unasked_at > self._quiet_s * (5 if was_streaming else 1)
        self._unasked_run = 1 if alone else self._unasked_run + 1
        self._unasked_at = now
        if self._unasked_run >= STREAM_FRAMES:
            self._silent_from = now + self._quiet_s
        self._next_at = max(self._next_at, now + self._quiet_s * 1.1)
        return alone

    def _unasked(self, sample: Sample) -> list[Sample]:
        if self._held and self._held.reading.gross and sample.reading.measured and not sample.reading.gross:
            self._held = sample  # the net line of the same print
            return []
        alone = self._note_unasked(sample.at)
        in_step = self._clean >= 2 or not self._connection.asks
        has_key = self._connection.print_key and (self._connection.role or self._driver.role) != "climate"
        released = [self._held] if self._held else []
        self._clean, self._held = 0, None
        if alone and in_step and has_key and sample.reading.measured:
            self._held = sample
            return released
        return [*released, sample]
