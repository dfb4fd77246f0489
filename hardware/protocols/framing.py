"""Where one frame ends and the next begins.

A `cut` function takes the first frame off the front of the buffer, or returns None until there is one.
"""

from __future__ import annotations

import re

from jjg.hardware.protocols.parameters import Parameters

Cut = bytes | None
_LINE_END = re.compile(rb"[\r\n]")
_XON_XOFF = b"\x11\x13"


def take(buffer: bytearray, length: int, skip: int = 0) -> bytes:
    frame = bytes(buffer[:length])
    del buffer[: length + skip]
    return frame


def cut_line(buffer: bytearray, _parameters: Parameters) -> Cut:
    """A line without its CR or LF. The LF of CR LF gives an empty one."""
    end = _LINE_END.search(buffer)
    return take(buffer, end.start(), skip=1).translate(None, _XON_XOFF) if end else None


def cut_fixed(buffer: bytearray, start: bytes, length: int) -> Cut:
    """`length` bytes from a start mark. Whatever precedes the next mark comes out as a frame of its own."""
    following = buffer.find(start, 1)
    if buffer.startswith(start) and len(buffer) >= length and not 0 < following < length:
        return take(buffer, length)
    return take(buffer, following).strip(b"\r\n") if following > 0 else None
