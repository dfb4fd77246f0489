"""Faults that users of other programs have reported, each staged on a pseudo-terminal."""

import time
from decimal import Decimal
from itertools import pairwise

import pytest
from minimalmodbus import _calculate_crc

from jjg.hardware.connection import Connection, read_connection
from jjg.hardware.diagnosis import diagnose
from jjg.hardware.simulator import Simulator
from tests.hardware.support import IMPATIENT, answering, live, problem, reading, scripted, until


def with_parity(text, odd):
    return bytes(byte | (byte.bit_count() + odd) % 2 << 7 for byte in text)


def heard_too_fast(text, times):
    """What an 8N1 receiver makes of a sender that is `times` slower."""
    bits = [bit for byte in text for bit in (0, *(byte >> n & 1 for n in range(8)), 1) for _ in range(times)]
    bits, at, heard = [1, *bits, *[1] * 10], 1, bytearray()
    while at < len(bits) - 10:
        if bits[at - 1] and not bits[at]:
            heard.append(sum(bits[at + 1 + n] << n for n in range(8)))
            at += 9
        at += 1
    return bytes(heard)


def modbus(text):
    return bytes.fromhex(text) + _calculate_crc(bytes.fromhex(text))


@pytest.mark.parametrize(("odd", "line"), [(1, "7O1"), (0, "7E1")])
def test_parity_bit_read_as_data(odd, line):
    with (
        answering(with_parity(b"    0.00 kg \r\n", odd)) as port,
        reading("gng", port, **IMPATIENT) as balance,
    ):
        problem(balance, f"probably at {line}")
    assert balance.samples == []


@pytest.mark.parametrize("baud", [1200, 2400, 4800])
def test_the_likely_baud_rate_is_named(baud):
    heard = heard_too_fast(b"S S     123.45 g\r\n", 9600 // baud)
    assert f"probably at {baud}" in diagnose(heard, Connection("mt-sics"))("en")


def test_another_protocol_is_named():
    assert "looks like and" in diagnose(b"ST,+00123.45  g\r\n", Connection("mt-sics"))("en")


def test_advice_does_not_rest_on_a_first_line_that_was_cut():
    cut = b"S    31.4g  \r\n"
    assert diagnose(cut + b"ST,GS    31.4g  \r\n", Connection("mt-sics"))("en").endswith("looks like st-gs")
    assert "looks like" not in diagnose(cut + b"#1 W/S    31.4g  \r\n" * 3, Connection("mt-sics"))("en")


def test_the_other_parity_is_named_as_such_and_not_as_a_baud_rate():
    marked = b"".join(b"\xff\x00%c" % byte for byte in b"ST,+00123.45  g\r\n")
    assert "parity errors (now 2400 7E1)" in diagnose(marked, Connection("and"))("en")


@pytest.mark.parametrize(
    ("protocol", "line"),
    [
        ("gng", b"-   1.250 g \r\n"),
        ("sbi", b"-    1.250 g  \r\n"),
        ("radwag", b"SI   -    1.250 g  \r\n"),
        ("shimadzu", b"S-   1.250g \r"),
    ],
)
def test_a_minus_apart_from_its_digits(protocol, line):
    with answering(line) as port, reading(protocol, port, **IMPATIENT) as balance:
        assert live(balance).value == Decimal("-1.250")


def test_overload_is_not_zero():
    with answering(b"+ ~~~~~~~~GN\r\n") as port, reading("gng", port) as balance:
        assert live(balance, "overload").value is None


def test_minus_one_is_a_value_like_any_other():
    with Simulator("mt-sics", settle_s=0) as simulator, reading("mt-sics", simulator.port) as balance:
        simulator.put(-1)
        assert live(balance, value=-1).state == "stable"


@pytest.mark.parametrize("serial", ["B021002593", "0123456789"])
def test_a_serial_number_stays_text(serial):
    with Simulator("mt-sics", serial=serial) as simulator, reading("mt-sics", simulator.port) as balance:
        assert until(lambda: balance.snapshot().serial) == serial


def test_silence_is_told_from_garbage_with_the_settings_in_use():
    with answering(b"") as port, reading("mt-sics", port, **IMPATIENT, parity="even", data_bits=7) as balance:
        assert "9600 7E1" in problem(balance, "no answer")
    with answering(b"\xfe\x13\x9a\xc1\x07\xee\r") as port, reading("mt-sics", port, **IMPATIENT) as balance:
        assert "9600 8N1" in problem(balance, "garbage")


def test_a_compound_unit_is_refused():
    with answering(b"S D 12:07.50 lb:oz\r\n") as port, reading("mt-sics", port) as balance:
        problem(balance, "compound unit")
    assert not any(sample.reading.measured for sample in balance.samples)


def test_a_shimadzu_is_asked_once_a_second_at_most_and_its_jam_is_named():
    assert read_connection({"protocol": "shimadzu", "interval_s": "0.01"}).period_s == 1
    asked = []

    def jammed(received):
        asked.extend([time.monotonic()] * received.count(b"D07"))
        return b"\r\n"

    with scripted(jammed) as port, reading("shimadzu", port, **IMPATIENT) as balance:
        problem(balance, "only empty lines")
    assert len(asked) <= (time.monotonic() - asked[0]) + 2
    assert balance.samples == []


def test_endless_es_from_an_ohaus_is_an_error_and_nothing_is_echoed():
    heard = bytearray()
    lines = iter([b"     12.50 g ?\r\n    112.50 g ?G\r\n"])

    def ohaus(received):
        heard.extend(received)
        return next(lines, b"ES\r\n") if received else b""

    with scripted(ohaus) as port, reading("ohaus", port) as balance:
        until(lambda: len(balance.samples) > 5)
    assert set(heard.decode().split()) == {"IP", "PSN"}
    assert {sample.reading.value for sample in balance.samples} <= {None, Decimal("12.50")}
    assert balance.samples[-1].reading.state == "error"


def test_toledo_continuous_output_is_named():
    with (
        scripted(lambda _: b"\x02*0     15    00\r") as port,
        reading("mt-sics", port, **IMPATIENT) as balance,
    ):
        problem(balance, "Toledo continuous output")
    assert balance.samples == []


def test_yaohua_frames_in_fragments_with_pieces_missing():
    pieces = iter(
        [b"\x02+000", b"033", b"01B\x03", b"\x02+0015", b"\x02+0015", b"70019\x03", b"019\x03"] * 10_000
    )
    with scripted(lambda _: next(pieces)) as port, reading("yaohua-stx", port) as balance:
        live(balance)
    assert {sample.reading.value for sample in balance.samples} == {33}


def test_a_temperature_below_zero_is_signed_and_an_impossible_one_refused():
    with answering(modbus("0103 04 01F4 FFFF")) as port, reading("modbus-rtu", port) as sensor:
        assert live(sensor).climate()["temperature_c"] == Decimal("-0.1")
    with answering(modbus("0103 04 01F4 8000")) as port, reading("modbus-rtu", port) as sensor:
        problem(sensor, "-3276.8 is not plausible")
        assert sensor.snapshot().reading.climate() == {}


def test_a_look_alike_sensor_needs_only_other_settings():
    request = bytes.fromhex("01 04 0001 0001 600A")
    settings = {"function": 4, "temperature_register": 1, "scale": "0.01", "parity": "even"}
    assert read_connection({"protocol": "modbus-rtu", **settings}).line == "8E1"
    with (
        scripted(lambda got: modbus("0104 02 0866") if got == request else b"") as port,
        reading("modbus-rtu", port, **settings) as sensor,
    ):
        assert live(sensor).climate() == {"temperature_c": Decimal("21.50")}


def test_a_balance_whose_usb_is_a_keyboard_has_no_port(tmp_path):
    with reading("sbi", str(tmp_path / "ttyACM0")) as balance:
        problem(balance, "USB to serial (SBI), not keyboard")


def test_a_missing_sensor_gets_no_advice_about_balances(tmp_path):
    with reading("vaisala", str(tmp_path / "ttyUSB0")) as sensor:
        problem(sensor, "check the cable")
        assert sensor.snapshot().problem("en").endswith("check the cable")


def test_a_line_that_was_already_waiting_is_no_reading():
    with Simulator("mt-sics", settle_s=0) as simulator:
        simulator.put(1)
        simulator.send(b"S S     999.99 g\r\n")
        with reading("mt-sics", simulator.port) as balance:
            live(balance)
            simulator.send(b'I4 A "0123456789"\r\n')
            until(lambda: balance.snapshot().serial == "0123456789")
            live(balance)
    assert {sample.reading.value for sample in balance.samples} == {1}
    assert all(first.asked_at <= second.asked_at <= second.at for first, second in pairwise(balance.samples))
