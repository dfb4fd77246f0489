"""Every decoder on frames laid out by the makers' column tables, and on noise."""

import random
from decimal import Decimal

import pytest

from jjg.hardware.connection import Connection, read_connection
from jjg.hardware.decoder import LONGEST_FRAME, Decoder
from jjg.hardware.protocols.base import Display
from jjg.hardware.protocols.registry import PROTOCOLS
from jjg.hardware.reading import State
from jjg.hardware.simulation.model import ROOM
from tests.hardware.support import decode

FRAMES = [
    ("mt-sics", b"S S  200.00042 g\r\n", "stable", "200.00042", "g"),
    ("mt-sics", b"S S 1000.000012 g\r\n", "stable", "1000.000012", "g"),
    ("mt-sics", b"\x11S D     -0.010 mg\r", "unstable", "-0.010", "mg"),
    ("mt-sics", b"S S  Error 10b\r\n", "error", None, ""),
    ("mt-sics", b"S -\n", "underload", None, ""),
    ("mt-sics", b"T S     100.00 g\r\n", "ignore", None, ""),
    ("mt-sics", b'\xff\x00I4 A "0123456789"\r\n', "ignore", None, ""),
    ("mt-sics", b"S S     10", "error", None, ""),
    ("mt-sics", b"S S     1\xb0.0 g\r\n", "error", None, ""),
    ("mettler-legacy", b"SD  -1.2340 g\r\n", "unstable", "-1.2340", "g"),
    ("mettler-legacy", b"S   100.0001 g\r\n", "stable", "100.0001", "g"),
    ("sbi", b"N     -  0.00120 g  \r\n", "stable", "-0.00120", "g"),
    ("sbi", b"T1    +    50.00 g  \r\n", "ignore", None, ""),
    ("sbi", b"Stat     Err  54    \r\n", "error", None, ""),
    ("sbi", b"   Err 320    \r\n", "error", None, ""),
    ("and", b"\x06ST,+00012,50  g\r\n", "stable", "12.50", "g"),
    ("and", b"ST,+0012.50  g\r\n", "error", None, ""),
    ("and", b"EC,E11\r\n", "error", None, ""),
    ("and-dp", b"US     -1.250  g\r\n", "unstable", "-1.250", "g"),
    ("ohaus", b"      -12.50 g     NET\r\n", "stable", "-12.50", "g"),
    ("ohaus", b"      112.50 g   TOTAL\r\n", "ignore", None, ""),
    ("ohaus", b"Err 8.4\r\n", "underload", None, ""),
    ("radwag", b"      1832.0 g  \r\n", "stable", "1832.0", "g"),
    ("radwag", b"SI ^      0.000 kg \r\n", "overload", None, ""),
    ("radwag", b"S A\r\n", "ignore", None, ""),
    ("shimadzu", b"U  10.000[5]g \r", "unstable", "10.0005", "g"),
    ("shimadzu", b"-     oL    \r", "underload", None, ""),
    ("kern-classic", b"+ 200.01 G S\r\n", "stable", "200.01", "g"),
    ("kern-classic", b"+ 200.01 G U\r\n", "unstable", "200.01", "g"),
    ("kern-classic", b"+ 999.99 G E\r\n", "error", None, ""),
    ("kern-classic", b"012      100.0 g  \r\n", "stable", "100.0", "g"),
    ("kern-classic", b"%       100.0 g  \r\n", "ignore", "100.0", "%"),
    ("yaohua-stx", b"\x02-020005319\x03", "stable", "-20.005", ""),
    ("yaohua-reversed", b"=500.0200", "stable", "20.005", ""),
    ("yaohua-a12", b"WN020.000kg\r\n", "error", None, ""),
    ("yaohua-a12", b"wt001.000kg\r\n", "ignore", None, ""),
    ("hart", b"t:   19.987 C\r\n", "stable", "19.987", "C"),
    ("hart", b"T\r\n", "ignore", None, ""),
    ("dewk", b"0,1,20.100,C,45.00,%,2026,7,9,9,0,0\r", "ignore", None, ""),
    ("mitutoyo", b"01A-0001.250\r", "stable", "-1.250", ""),
    ("mitutoyo", b"01A-001.250\r", "error", None, ""),
    ("mitutoyo", b"02A+0001.250\r", "ignore", None, ""),
    ("mitutoyo", b"911\r", "error", None, ""),
    # Auxiliary digits of verified balances.
    ("mt-sics", b"S S  49.999[7] g\r\n", "stable", "49.9997", "g"),
    ("mt-sics", b"S D   -50.00/2 g  \r\n", "unstable", "-50.002", "g"),
    ("mettler-legacy", b"S   100.00[1]g\r\n", "stable", "100.001", "g"),
    ("radwag", b"SI   -  1.99[98] g  \r\n", "stable", "-1.9998", "g"),
    ("radwag", b"     5000[.4]g  \r\n", "stable", "5000.4", "g"),
    ("ohaus", b"   99.999[8] g   ? G\r\n", "unstable", "99.9998", "g"),
    ("kern-classic", b"-500.0/1 G U\r\n", "unstable", "-500.01", "g"),
    ("kern-classic", b"+12000./5 G S\r\n", "stable", "12000.5", "g"),
    ("sbi", b"+ 1.2[.5]g  \r\n", "error", None, ""),
    ("kern-classic", b"2026/03/14\r\n", "error", None, ""),
    # Legends and labels.
    ("ohaus", b"      50.001 g     B/G\r\n", "stable", "50.001", "g"),
    ("ohaus", b"Gross:     50.001 g   G\r\n", "stable", "50.001", "g"),
    ("ohaus", b"-   1.005 kg   ?NET\r\n", "unstable", "-1.005", "kg"),
    ("ohaus", b"Tare:      10.000 g   T\r\n", "ignore", None, ""),
    ("ohaus", b"Tare:      10.000 g\r\n", "ignore", None, ""),
    ("ohaus", b"      10.000 g     PT\r\n", "ignore", None, ""),
    ("ohaus", b"Balance ID: 17\r\n", "ignore", None, ""),
    ("radwag", b"v\r\n", "underload", None, ""),
    ("kern-classic", b"+ 20.0001KGHS\r\n", "stable", "20.0001", "kg"),
    ("kern-classic", b"+  50.002 G3U\r\n", "unstable", "50.002", "g"),
    ("kern-classic", b"+ 150.006 GTS\r\n", "ignore", None, ""),
    ("kern-classic", b"+   0.250 GUS\r\n", "ignore", None, ""),
    ("kern-classic", b"+  50.002 GLE\r\n", "error", None, ""),
    ("yaohua-a12", b"wn002000 kg\r\n", "stable", "2000", "kg"),
    # Unknown units and statuses.
    ("kern-classic", b"+  50.002 GdX\r\n", "error", None, ""),
    ("kern-classic", b"+  50.002 GxS\r\n", "error", None, ""),
    ("gng", b"   50.002 Err\r\n", "error", None, ""),
    ("sbi", b"+   50.002 !  \r\n", "error", None, ""),
    ("shimadzu", b"S   50.002xy\r", "error", None, ""),
    ("mt-sics", b"S X     50.002 g\r\n", "error", None, ""),
    ("radwag", b"SI !     50.002 g  \r\n", "error", None, ""),
    ("and", b"ST,+0008.573  t\r\n", "error", None, ""),
    ("and-dp", b"WT     +8.573  t\r\n", "error", None, ""),
    ("ohaus", b"      2.6717 t     \r\n", "error", None, ""),
    # The microgram, and a 5 with its parity bit.
    ("mt-sics", b"S D      -12.5 \xe6g\r\n", "unstable", "-12.5", "µg"),
    ("sbi", b"+    500.1 \xc2\xb5g\r\n", "stable", "500.1", "µg"),
    ("shimadzu", b"S    12\xb5g \r", "error", None, ""),
    # A&D's CSV and TAB formats.
    ("and", b"US;-0000,0125;  g\r\n", "unstable", "-0.0125", "g"),
    ("and", b"ST\t+050.0002\t  g\r\n", "stable", "50.0002", "g"),
    ("and", b"B1,No,007,2026/03/14,09:00:00,ST,N ,+050.0002,  g\r\n", "stable", "50.0002", "g"),
    ("and", b"ST,OK,+020.0001 kg\r\n", "stable", "20.0001", "kg"),
    ("and", b"ST,T ,+010.0000,  g\r\n", "ignore", None, ""),
    ("and", b"ST,+0012.50,  g\r\n", "error", None, ""),
    ("and", b"OL,-9999999E+19,  g\r\n", "underload", None, ""),
    ("st-gs", b"ST,GS,  20.005kg\r\n", "stable", "20.005", "kg"),
    ("st-gs", b"US,NT-  0.200,kg\r\n", "unstable", "-0.200", "kg"),
    ("st-gs", b"01ST,GS,     500,kg\r\n", "stable", "500", "kg"),
    ("st-gs", b"ST,N ,+001.000 t\r\n", "stable", "1.000", "t"),
    ("st-gs", b"ST,TR,+010.000  kg\r\n", "ignore", None, ""),
    ("st-gs", b"OL,GS,+        kg\r\n", "overload", None, ""),
    ("st-gs", b"OL,NT,-999.999kg\r\n", "underload", None, ""),
    ("st-gs", b"UL,GS,    -9.0,kg\r\n", "underload", None, ""),
    ("st-gs", b"TL,GS,    20.0,kg\r\n", "error", None, ""),
    ("st-gs", b"XX,GS,    20.0,kg\r\n", "error", None, ""),
    ("generic", b"-1.5E+02 uT\n", "stable", "-150", "uT"),
]


def summary(reading):
    return reading.state, None if reading.value is None else str(reading.value), reading.unit


@pytest.mark.parametrize(("protocol", "frame", "state", "value", "unit"), FRAMES)
def test_a_frame_decodes_however_it_is_split(protocol, frame, state, value, unit):
    for at in range(len(frame)):
        decoder = Decoder(Connection(protocol))
        readings = decoder.feed(frame[:at]) + decoder.feed(frame[at:]) + decoder.finish()
        assert list(map(summary, readings)) == [(state, value, unit)]


def test_vaisala_goes_by_labels_and_leaves_out_what_is_missing_or_inexact():
    [reading] = decode("vaisala", b">Td= 9.1'C\tP1= 1.0 hPa P= 101.32 kPa RH= ***.* %RH T= 20.5 'C\r\n")
    assert reading.climate() == {"pressure_hpa": Decimal("1013.2"), "temperature_c": Decimal("20.5")}
    assert reading.in_unit("degC") == Decimal("20.5")
    [reading] = decode("vaisala", b"RH= 40.0 %RH T= 70.01'F\r\n")
    assert reading.climate() == {"humidity_pct": 40}


@pytest.mark.parametrize(
    ("frame", "settings", "pressure_hpa"),
    [
        (b"998.41\t998.40\t998.42\t-0.02\t998.41\r\n", {}, "998.41"),
        (b">809.70 809.71 1016.40\r\n", {}, "809.70"),
        (b"pressure = 998.41 hPa\r\n", {}, "998.41"),
        (b"Barometric pressure = 99.841 kPa\r\n", {}, "998.41"),
        (b"2026-03-14 09:00:00 998.41 hPa OK\r\n", {}, "998.41"),
        (b"99.841 99.842 kPa\r\n", {}, "998.41"),
        (b"P1= 998.41 hPa QNH= 1013.00 hPa\r\n", {}, "998.41"),
        (b"99841\t99840\r\n", {"unit": "Pa"}, "99841E-2"),
        (b"1016.40\t809.70\r\n", {"columns": "QNH P"}, "809.70"),
        (b"sea level pressure = 1016.40 hPa\r\n", {}, None),
        (b"****.**\t998.40\t1013.00\r\n", {}, None),
        (b"748.87 mmHg\r\n", {}, None),
        (b"20.3\t51.0\r\n", {}, None),
        (b"998.41\r\n", {"columns": "QNH P"}, None),
    ],
)
def test_a_barometers_own_formats_give_the_pressure_at_the_bench_or_none(frame, settings, pressure_hpa):
    [reading] = decode("vaisala", frame, **settings)
    assert reading.climate() == ({"pressure_hpa": Decimal(pressure_hpa)} if pressure_hpa else {})


def test_columns_name_the_numbers_of_a_line_without_labels():
    [reading] = decode("vaisala", b"51.0\t20.3\t998.4\r\n", columns="RH T P")
    assert reading.climate() == {
        "humidity_pct": 51,
        "temperature_c": Decimal("20.3"),
        "pressure_hpa": Decimal("998.4"),
    }


@pytest.mark.parametrize("mark", [b"\xff\x00%c", b"\xff%.0s", b"\x00%.0s"], ids=["POSIX", "Windows", "NUL"])
def test_no_reading_from_a_frame_with_a_parity_error_in_any_bit(mark):
    frame, connection = b"-   29.182 g \r\n", Connection("gng", data_bits=7, parity="even")
    for at in range(len(frame) - 1):
        for bit in range(7):
            byte = bytes([frame[at] ^ 1 << bit])
            damaged = frame[:at] + mark % byte + frame[at + 1 :] + frame
            decoder = Decoder(connection)
            readings = [reading for byte in damaged for reading in decoder.feed(bytes([byte]))]
            assert [reading.value for reading in readings] == [None, Decimal("-29.182")], damaged


def test_the_second_dewk_sensor():
    [reading] = decode("dewk", b"20.100,45.00,21.200,46.00\r", channel=2)
    assert reading.climate() == {}  # the frame has no units; the instrument adds them
    assert {c.name: str(c.value) for c in reading.channels}["temperature_c"] == "21.200"


def test_modbus_float_with_the_low_word_first():
    from minimalmodbus import _calculate_crc

    frame = bytes.fromhex("0103047AE141F4")
    settings = {"humidity_register": 0, "register_type": "float32-low-first"}
    [reading] = decode("modbus-rtu", frame + _calculate_crc(frame), **settings)
    assert reading.climate() == {"humidity_pct": Decimal("30.56")}


def test_a_generic_instrument_is_described_by_its_settings():
    settings = {
        "request": "255:R:MRMD:1\r\n",
        "terminator": "\\x00",
        "pattern": r":F:MRMD:(?P<value>[^:]+):(?P<unit>\w+)|(?P<error>:E:)",
    }
    assert read_connection({"protocol": "generic", **settings}).poll == b"255:R:MRMD:1\r\n"
    good, bad = decode("generic", b"001:F:MRMD:600.12:KPA\x00001:E:MRMD:1005\x00", **settings)
    assert (good.in_unit("MPa"), bad.state) == (Decimal("0.60012"), "error")
    assert (
        read_connection({"protocol": "generic", "request": "RDGFIELD?", "terminator": "\n"}).poll
        == b"RDGFIELD?\n"
    )


def test_the_tail_of_an_overlong_line_is_no_reading():
    decoder = Decoder(Connection("gng"))
    readings = decoder.feed(b"x" * (LONGEST_FRAME + 1)) + decoder.feed(b"  12.345 g\r\n   1.000 g \r\n")
    assert [reading.value for reading in readings if reading.measured] == [Decimal("1.000")]


def spoken(name):
    return PROTOCOLS[name].speak(Display(Decimal("1234"), State.STABLE, ROOM), Connection(name))


@pytest.mark.parametrize("name", PROTOCOLS)
def test_fuzz_raises_nothing_and_keeps_the_buffer_small(name):
    chance = random.Random(name)
    seeds = [spoken(name), *(frame for protocol, frame, *_ in FRAMES if protocol == name)]
    decoder = Decoder(Connection(name))
    for _ in range(1500):
        data = bytearray(chance.choice(seeds) if chance.random() < 0.95 else chance.randbytes(300))
        for _ in range(chance.randrange(4)):
            at = chance.randrange(len(data) + 1)
            data[at : at + chance.randrange(3)] = chance.choice(
                [chance.randbytes(1), b"", b".", b"-", b" ", b"9" * 40]
            )
        for reading in decoder.feed(bytes(data)):
            assert reading.value is None or reading.value.is_finite()
            assert reading.value is None or reading.state in ("stable", "unstable", "ignore")
        assert len(decoder.buffer) <= LONGEST_FRAME


@pytest.mark.parametrize("name", ["yaohua-stx", "yaohua-a12", "modbus-rtu"])
def test_no_reading_from_a_frame_with_any_one_byte_changed(name):
    frame = spoken(name).rstrip(b"\r\n") if name == "yaohua-a12" else spoken(name)
    end = b"\r\n" * (name == "yaohua-a12")
    assert decode(name, frame + end)[0].measured
    connection = Connection(name)
    for at in range(len(frame)):
        for byte in set(range(256)) - {frame[at]}:
            damaged = frame[:at] + bytes([byte]) + frame[at + 1 :] + end
            assert not any(reading.measured for reading in Decoder(connection).feed(damaged)), damaged
