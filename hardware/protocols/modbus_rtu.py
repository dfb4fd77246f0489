"""Climate sensors on Modbus RTU. There is no common register map, so it is in the settings."""

from __future__ import annotations

import struct
from decimal import Decimal

from jjg.hardware.protocols.base import Display, Protocol
from jjg.hardware.protocols.framing import Cut, take
from jjg.hardware.protocols.parameters import Parameters
from jjg.hardware.protocols.parsing import BAD_CHECKSUM, IGNORED, air
from jjg.hardware.reading import Channel, Reading, State
from jjg.procedures.core.text import Text

READ_FUNCTIONS = (3, 4)
EXCEPTION = 0x80
REQUEST_LENGTH = 8
ILLEGAL_ADDRESS = 2
UNITS = {"temperature_c": "C", "humidity_pct": "%RH", "pressure_hpa": "hPa"}
WRONG_MAP = Text(
    "传感器没有这些寄存器；请核对 function 和各寄存器地址",
    "the sensor lacks these registers; check `function` and the register numbers",
)


def sealed(address: int, payload: bytes) -> bytes:
    """The frame of a payload: the address before it and the CRC after."""
    from pymodbus.framer import FramerRTU

    frame = bytes([address]) + payload
    return frame + FramerRTU.compute_CRC(frame).to_bytes(2, "big")


def _sound(frame: bytes) -> bool:
    return len(frame) >= 5 and sealed(frame[0], frame[1:-2]) == frame


def _lengths(function: int, count: int) -> tuple[int, ...]:
    """How long a frame that starts so can be: as a reply, then as a request."""
    if function in READ_FUNCTIONS:
        return (count + 5, REQUEST_LENGTH) if count and count % 2 == 0 else (REQUEST_LENGTH,)
    return (5,) if function - EXCEPTION in READ_FUNCTIONS else ()


def cut(buffer: bytearray, _parameters: Parameters) -> Cut:
    """The first frame with a right CRC, or the bytes before it."""
    for start in range(len(buffer) - 4):
        for length in _lengths(buffer[start + 1], buffer[start + 2]):
            if start + length <= len(buffer) and _sound(bytes(buffer[start : start + length])):
                return take(buffer, start or length)
    return None


def _width(parameters: Parameters) -> int:
    return 1 if parameters.register_type == "int16" else 2


def _span(parameters: Parameters) -> range:
    registers = parameters.registers.values()
    return range(min(registers), max(registers) + _width(parameters))


def _scale(name: str, parameters: Parameters) -> Decimal:
    scale = (parameters.pressure_scale if name == "pressure_hpa" else None) or parameters.scale
    return scale or Decimal("0.1" if parameters.register_type == "int16" else 1)


def _word_order(data: bytes, parameters: Parameters) -> bytes:
    return data[2:4] + data[:2] if parameters.register_type == "float32-low-first" else data[:4]


def request(parameters: Parameters) -> bytes:
    span = _span(parameters)
    return sealed(parameters.address, struct.pack(">BHH", parameters.function, span.start, len(span)))


def _value(name: str, data: bytes, parameters: Parameters) -> Decimal:
    if parameters.register_type == "int16":
        count = Decimal(int.from_bytes(data[:2], "big", signed=name != "pressure_hpa"))
    else:  # a float32 holds six digits
        count = Decimal(f"{struct.unpack('>f', _word_order(data, parameters))[0]:.6g}")
    return count * _scale(name, parameters) if count.is_finite() else count


def decode(frame: bytes, parameters: Parameters) -> Reading:
    if not _sound(frame):
        return BAD_CHECKSUM
    if frame[0] != parameters.address or len(frame) == REQUEST_LENGTH:
        return IGNORED
    span, data = _span(parameters), frame[3:-2]
    if frame[1] != parameters.function or not frame[2] == len(data) == 2 * len(span):
        return Reading(State.ERROR, note=WRONG_MAP)
    channels = [
        Channel(name, _value(name, data[2 * span.index(register) :], parameters), UNITS[name])
        for name, register in sorted(parameters.registers.items(), key=lambda item: item[1])
    ]
    return air(channels) if all(channel.value.is_finite() for channel in channels) else Reading(State.ERROR)


def _registers(span: range, display: Display, parameters: Parameters) -> bytes:
    words = {}
    for name, register in parameters.registers.items():
        count = display.air[name] / _scale(name, parameters)
        if parameters.register_type == "int16":
            words[register] = (round(count) & 0xFFFF).to_bytes(2, "big")
        else:
            data = _word_order(struct.pack(">f", count), parameters)
            words |= {register: data[:2], register + 1: data[2:]}
    return b"".join(words.get(register, b"\0\0") for register in span)


def speak(display: Display, parameters: Parameters, span: range | None = None) -> bytes:
    data = _registers(span or _span(parameters), display, parameters)
    return sealed(parameters.address, bytes([parameters.function, len(data)]) + data)


def serve(received: bytearray, display: Display, parameters: Parameters) -> bytes:
    frame = cut(received, parameters) or b""
    if len(frame) != REQUEST_LENGTH or not _sound(frame) or frame[0] != parameters.address:
        return b""
    function, first, count = struct.unpack(">BHH", frame[1:6])
    known = _span(parameters)
    if function != parameters.function or not (count and first in known and first + count - 1 in known):
        return sealed(parameters.address, bytes([function | EXCEPTION, ILLEGAL_ADDRESS]))
    return speak(display, parameters, range(first, first + count))


PROTOCOL = Protocol(
    "modbus-rtu",
    Text("Modbus RTU 温湿度、气压变送器", "Modbus RTU climate sensors"),
    decode,
    role="climate",
    interval_s=2.0,
    cut=cut,
    binary=True,
    request=request,
    speak=speak,
    serve=serve,
)
