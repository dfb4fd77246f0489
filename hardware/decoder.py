"""From bytes, however they are split, to readings."""

from __future__ import annotations

import re
from dataclasses import replace

from jjg.hardware.connection import Connection
from jjg.hardware.protocols.framing import take
from jjg.hardware.protocols.parsing import IGNORED, UNREADABLE
from jjg.hardware.reading import Reading
from jjg.procedures.core.text import Text

LONGEST_FRAME = 256
_NOT_TEXT = re.compile(rb"[^\x02\x03\x06\t\x20-\x7e]")
# The microgram in Windows', DOS's and UTF-8's characters. After a digit it would be a 5 with a parity bit.
_MICROGRAM = re.compile(rb"(?<=[ ,\]])(?:\xb5|\xe6|\xc2\xb5|\xce\xbc)g")
# How the system hands over a byte with the wrong parity. Windows gives 0xFF in its place.
PARITY_MARK = re.compile(rb"\xff\x00(.)", re.DOTALL)
_HALF_A_MARK = re.compile(rb"(\xff\x00?)?\Z")
BAD_PARITY = replace(UNREADABLE, note=Text("奇偶校验错误", "parity error"))


class Decoder:
    def __init__(self, connection: Connection) -> None:
        self.connection = connection
        self.protocol = connection.driver
        self.buffer = bytearray()
        self._echoes = {sent.strip() for sent in (connection.poll, self.protocol.identify) if sent}
        self._overlong = False
        self._checks_parity = connection.checks_parity
        self._kept = b""

    def feed(self, data: bytes) -> list[Reading]:
        """The readings of the frames that `data` completes."""
        readings = []
        if self._checks_parity:
            data = self._unmarked(data)
        for start in range(0, len(data), LONGEST_FRAME):
            self.buffer += data[start : start + LONGEST_FRAME]
            while (frame := self.protocol.cut(self.buffer, self.connection)) is not None:
                if frame.strip():
                    readings.append(replace(UNREADABLE, raw=frame) if self._overlong else self.decode(frame))
                self._overlong = False
            if len(self.buffer) > LONGEST_FRAME:
                readings += self.finish()
                self._overlong = True  # the tail of this frame must not pass for a whole one
        return readings

    def _unmarked(self, data: bytes) -> bytes:
        """With 0xFF for each damaged byte, which might otherwise pass for the end of a frame."""
        data = self._kept + data
        done = max((mark.end() for mark in PARITY_MARK.finditer(data)), default=0)
        half = _HALF_A_MARK.search(data, done)
        data, self._kept = (data[: half.start()], half[0]) if half else (data, b"")
        return PARITY_MARK.sub(b"\xff", data)

    def finish(self) -> list[Reading]:
        """Give up on an unfinished frame. It is never a reading: its last digits may be missing."""
        rest = take(self.buffer, len(self.buffer))
        if not rest.strip():
            return []
        return [replace(UNREADABLE if rest.strip(b"\x06> ") else IGNORED, raw=rest)]

    def decode(self, frame: bytes) -> Reading:
        if len(frame) > LONGEST_FRAME:
            return replace(UNREADABLE, raw=frame)
        if self.protocol.binary:
            return replace(self.protocol.decode(frame, self.connection), raw=frame)
        reading = self.protocol.decode(_MICROGRAM.sub(b"\xb5g", frame), self.connection)
        if _NOT_TEXT.search(_MICROGRAM.sub(b"g", frame)) and not self.protocol.serial_in(frame):
            reading = BAD_PARITY if self._checks_parity and b"\xff" in frame else UNREADABLE
        elif reading.garbled and frame.strip() in self._echoes:
            reading = IGNORED
        return replace(reading, raw=frame)
