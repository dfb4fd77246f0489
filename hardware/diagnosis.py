"""What the bytes from an instrument say about its settings, when they cannot be read."""

from __future__ import annotations

import re

from jjg.hardware.connection import Connection
from jjg.hardware.decoder import PARITY_MARK, Decoder
from jjg.hardware.protocols.registry import PROTOCOLS
from jjg.hardware.reading import Reading, State, escaped
from jjg.procedures.core.text import Text

FLOODED = Text(
    "数据多得不像仪器发出的，已全部丢弃；请检查端口",
    "far more data than an instrument sends, all dropped; check the port",
)
TEXT = frozenset([*range(0x20, 0x7F), *b"\x02\x03\x06\t\r\n"])
# The only bytes that a receiver can make of a sender this many times slower than itself.
SLOWER_SENDER = {
    8: b"\x00\x80",
    4: b"\x00\x78\x80\xf8",
    2: b"\x00\x06\x18\x1e\x60\x66\x78\x7e\x80\x86\x98\x9e\xe0\xe6\xf8\xfe",
}
TOLEDO_CONTINUOUS = re.compile(rb"\x02[\x20-\x7f]{3}[ \d]{12}\r")
ENOUGH = 8
_REPORTED = (State.ERROR, State.BUSY, State.OVERLOAD, State.UNDERLOAD)


def diagnose(data: bytes, connection: Connection) -> Text:
    """Why `data` gave no reading, and what to try."""
    if not data:
        return _silence(connection)
    if not data.strip(b"\r\n"):
        return Text(
            "只收到空行；仪器可能已卡死，请重插电缆并加大 interval_s",
            "only empty lines arrive; the instrument may be jammed: replug it and raise interval_s",
        )
    if fault := line_fault(data, connection):
        return fault
    if TOLEDO_CONTINUOUS.search(data):
        return Text(
            "这是托利多连续输出格式；请在仪表菜单中改为 MT-SICS",
            "this is Toledo continuous output; select MT-SICS in the terminal's menu",
        )
    # A frame that the protocol knows, and that says why it is no reading, is better evidence than a likeness.
    frames = _whole_frames(data, connection)
    explained = next((frame for frame in frames if frame.note and not frame.garbled), None)
    if not explained and (
        others := [name for name in likely_protocols(data) if name != connection.driver.name]
    ):
        return Text(
            "收到的不是 {protocol} 的示值，像是 {others}",
            "what arrives is no {protocol} reading; it looks like {others}",
            protocol=connection.protocol,
            others=" / ".join(others),
        )
    if explained:
        return Text("有数据，但不是示值：{why}", "bytes arrive, but no reading: {why}", why=explained.note)
    if reported := next(
        (frame for frame in reversed(frames) if frame.state in _REPORTED and not frame.garbled), None
    ):
        return only_state(reported)
    return Text(
        "有数据，但不是示值（{why}）；请核对协议、输出格式和 {settings}",
        "bytes arrive, but no reading ({why}); check the protocol, the output format and {settings}",
        why=next((frame.note for frame in frames if frame.note), None) or _unknown(frames, connection),
        settings=connection.speed_and_line,
    )


def _unknown(frames: list[Reading], connection: Connection) -> Text:
    if not frames:
        return Text("没有一帧是完整的", "no frame ever ends")
    return Text(
        '"{frame}" 不是 {protocol} 的示值',
        '"{frame}" is not one in {protocol}',
        frame=escaped(frames[-1].raw.strip()[:40]),
        protocol=connection.protocol,
    )


def only_state(reading: Reading) -> Text:
    """For an instrument that keeps answering, and never with a value."""
    return Text(
        '仪器没有给出示值，只回答"{frame}"（{state}）；请查看它的显示，并核对协议',
        'it gives no reading, only "{frame}" ({state}); look at its display, and check the protocol',
        frame=escaped(reading.raw.strip()[:40]),
        state=reading.state.label,
    )


def _silence(connection: Connection) -> Text:
    if not connection.asks:
        return Text(
            "没有收到任何数据（{settings}）；请按仪器的打印键或打开连续输出，并检查电缆",
            "no bytes arrive ({settings}); press PRINT or turn on continuous output, and check the cable",
            settings=connection.speed_and_line,
        )
    if connection.may_wait:
        return Text(
            "没有应答（{protocol}，{settings}）：示值一直不稳定，或电缆、波特率、校验有误",
            "no answer ({protocol}, {settings}): it never settles, or the cable, baud or parity is wrong",
            protocol=connection.protocol,
            settings=connection.speed_and_line,
        )
    return Text(
        "没有应答（{protocol}，{settings}）；请检查电源、电缆，以及仪器菜单中的协议、波特率和校验",
        "no answer ({protocol}, {settings}); check the cable, and protocol, baud and parity in its menu",
        protocol=connection.protocol,
        settings=connection.speed_and_line,
    )


def first_impression(data: bytes, connection: Connection) -> Text:
    """What can be told by listening, before a protocol is chosen."""
    if not data:
        return _silence(connection)
    likely = likely_protocols(data)
    if "modbus-rtu" not in likely and (fault := line_fault(data, connection)):
        return fault
    if likely:
        return Text("像是 {likely}", "it looks like {likely}", likely=" / ".join(likely))
    return Text("有数据，但认不出协议", "bytes arrive, in no known protocol")


def _share(data: bytes, allowed: bytes | frozenset[int]) -> float:
    return sum(byte in allowed for byte in data) / len(data)


def line_fault(data: bytes, connection: Connection) -> Text | None:
    """The likely parity or baud rate, if `data` is not text."""
    if len(data) < ENOUGH or connection.driver.binary or all(byte in TEXT for byte in data):
        return None
    if connection.checks_parity and b"\xff" in data:
        data = PARITY_MARK.sub(rb"\1", data)
        if _share(bytes(byte & 0x7F for byte in data.replace(b"\xff", b" ")), TEXT) > 0.9:
            return Text(
                "奇偶校验错误（现为 {settings}）；请核对仪器菜单中的数据位和校验，并检查电缆",
                "parity errors (now {settings}); check the data bits and parity in its menu, and the cable",
                settings=connection.speed_and_line,
            )
    parities = {byte.bit_count() % 2 for byte in data}
    seven_bits = bytes(byte & 0x7F for byte in data)
    if len(parities) == 1 and not data.isascii() and _share(seven_bits, TEXT) > 0.9 and len(set(data)) > 4:
        return Text(
            "乱码：校验位被当成了数据；仪器很可能是 {line}（7 位，{parity}校验）",
            "garbage: the parity bit is read as data; it is probably at {line} (7 bits, {parity} parity)",
            line="7O1" if 1 in parities else "7E1",
            parity=Text("奇", "odd") if 1 in parities else Text("偶", "even"),
        )
    for times, possible in SLOWER_SENDER.items():
        if _share(data, possible) > 0.9:
            return Text(
                "乱码：波特率 {baud} 太高；仪器很可能是 {likely}",
                "garbage: {baud} baud is too fast; the instrument is probably at {likely}",
                baud=connection.speed,
                likely=connection.speed // times,
            )
    if _share(data, TEXT) > 0.9:
        return None
    return Text(
        "乱码：波特率或校验不符（现为 {settings}）；请查看仪器菜单，或试 {faster}",
        "garbage: wrong baud rate or parity (now {settings}); look in its menu, or try {faster}",
        settings=connection.speed_and_line,
        faster=connection.speed * 2,
    )


def _whole_frames(data: bytes, connection: Connection) -> list[Reading]:
    """Without the first where there are more, since listening may have begun in the middle of it."""
    frames = Decoder(connection).feed(data)
    return frames[1:] or frames


def likely_protocols(data: bytes) -> list[str]:
    """The protocols that make the most readings of `data`, and understand at least half of it."""
    counts = {}
    for name, protocol in PROTOCOLS.items():
        if name != "generic" and not (protocol.binary and data.isascii()):
            frames = _whole_frames(data, Connection(name))
            if 2 * sum(frame.garbled for frame in frames) <= len(frames):
                counts[name] = sum(frame.measured for frame in frames)
    most = max(counts.values(), default=0)
    return [name for name, count in counts.items() if count == most > 0]
