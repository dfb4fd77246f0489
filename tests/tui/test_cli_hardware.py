"""`jjg read`, `jjg simulate` and `jjg devices`."""

import csv
import json
import os
import subprocess
import sys
import tomllib
from datetime import datetime
from itertools import groupby

import pytest

from jjg.hardware.simulator import Simulator
from tests.hardware.support import answering, until


@pytest.fixture
def capture(tmp_path):
    def write(data):
        (tmp_path / "capture").write_bytes(data)
        return tmp_path / "capture"

    return write


def test_a_capture_as_json_lines(command, capture):
    file = capture(b'I4 A "0123"\r\nS D     -1.250 g\r\nS +\r\nS S     10')
    status, out, _ = command("read", "--protocol", "mt-sics", "--from", file, "--json")
    assert status == 0
    assert list(map(json.loads, out.splitlines())) == [
        {"state": "ignore", "value": None, "unit": "", "raw": 'I4 A "0123"'},
        {"state": "unstable", "value": "-1.250", "unit": "g", "raw": "S D     -1.250 g"},
        {"state": "overload", "value": None, "unit": "", "raw": "S +"},
        {"state": "error", "value": None, "unit": "", "raw": "S S     10"},
    ]


def test_a_modbus_capture_with_its_register_map(command, capture):
    file = capture(bytes.fromhex("01 03 04 00F6 011F 5A59"))
    registers = ["--set", "temperature_register=2", "--set", "humidity_register=3"]
    _, out, _ = command("read", "--protocol", "modbus-rtu", "--from", file, "--json", *registers)
    assert json.loads(out)["channels"] == [
        {"name": "temperature_c", "value": "24.6", "unit": "C"},
        {"name": "humidity_pct", "value": "28.7", "unit": "%RH"},
    ]


def test_escape_sequences_in_a_reply_stay_text(command, capture):
    _, out, _ = command("read", "--protocol", "sbi", "--from", capture(b"\x1b[2J\x9b1m\r\n"), "--raw")
    assert r'"\x1b[2J\x9b1m"' in out
    assert "\x1b" not in out


def test_a_capture_at_the_wrong_parity_is_explained(command, capture):
    _, _, err = command("read", "--protocol", "gng", "--from", capture(b"  \xb0\xae\xb0\xb0 kg \r\x8a  "))
    assert "7O1" in err


def test_listening_sends_nothing(command):
    with Simulator("sbi", stream_s=0.02, settle_s=0) as simulator:
        simulator.put("1.5")
        status, out, _ = command(
            "read", "--protocol", "sbi", "--port", simulator.port, "--listen", "--count", 3
        )
    assert (status, simulator.heard) == (0, b"")
    assert [line.split() for line in out.splitlines()] == [["1.50000", "g", "stable"]] * 3


def test_silence_ends_with_its_diagnosis(command):
    with answering(b"") as port:
        status, out, err = command("read", "--protocol", "and", "--port", port, "--set", "timeout_s=0.1")
    assert (status, out) == (2, "")
    assert "no answer (and, 2400 7E1)" in err


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--port", "{tmp}/ttyUSB0"], "there is no"),
        (["--from", "{tmp}/none"], "No such file"),
        (["--from", "{tmp}/none", "--set", "baud"], "KEY=VALUE"),
        (["--from", "{tmp}/none", "--set", "parity=mark"], "none, even, odd"),
        (["--from", "{tmp}/none", "--count", "0"], "1 or more"),
    ],
)
def test_mistakes_get_a_message(command, tmp_path, words, message):
    status, _, err = command("read", "--protocol", "sbi", *(word.format(tmp=tmp_path) for word in words))
    assert status == 2
    assert message in err


def test_simulate_prints_its_port_first_and_runs_until_stopped(command, tmp_path):
    argv = [sys.executable, "-m", "jjg", "simulate", "--protocol", "mt-sics", "--value", "200.00042"]
    environment = {**os.environ, "TMPDIR": str(tmp_path)}
    with subprocess.Popen(
        argv, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True, env=environment
    ) as simulator:
        try:
            port = simulator.stdout.readline().strip()
            _, out, _ = command("read", "--protocol", "mt-sics", "--port", port, "--count", 2, "--json")
        finally:
            simulator.terminate()
    assert [json.loads(line)["value"] for line in out.splitlines()] == ["200.00042"] * 2
    assert (simulator.returncode, list(tmp_path.glob("jjg-*"))) == (0, [])


def test_devices_shows_each_instruments_state(command, tmp_path):
    with Simulator("mt-sics", serial="B222", settle_s=0) as balance, Simulator("vaisala") as climate:
        balance.put(20)
        (tmp_path / "lab.toml").write_text(f"""
            name = "Lab"
            [[balances]]
            id = "B1"
            serial = "B111"
            connection = {{ protocol = "mt-sics", port = "{balance.port}" }}
            [[balances]]
            id = "B2"
            connection = {{ protocol = "sbi", port = "{tmp_path}/gone" }}
            [[equipment]]
            id = "E1"
            connection = {{ protocol = "vaisala", port = "{climate.port}" }}
        """)
        status, out, _ = command("devices", "--lab", tmp_path)
    assert status == 0
    for words in ("20.00000 g", "serial number B222", "no reading", "20.30 °C  51.0 %  1011.0 hPa"):
        assert words in out


def test_devices_without_a_lab(command, tmp_path):
    status, out, _ = command("devices", "--lab", tmp_path / "none")
    assert status == 0
    assert "No instrument in" in out


def test_a_cut_first_line_that_passes_for_a_reading_does_not_hide_the_advice(command, capture):
    file = capture(b"S    31.4g  \r\n" + b"ST,GS    31.4g  \r\n" * 3)
    assert "looks like st-gs" in command("read", "--protocol", "shimadzu", "--from", file)[2]
    assert command("read", "--protocol", "st-gs", "--from", file)[2] == ""


def test_a_capture_or_a_port_with_no_reading_says_why(command, capture):
    line = b"+       12 pcs\r\n"
    assert "counting" in command("read", "--protocol", "sbi", "--from", capture(line))[2]
    with answering(line) as port:
        assert "counting" in command("read", "--protocol", "sbi", "--port", port, "--count", 1)[2]


def write_lab(folder, protocol, port, more=""):
    connection = f'{{ protocol = "{protocol}", port = "{port}", timeout_s = 0.2, interval_s = 0.05{more} }}'
    (folder / "lab.toml").write_text(f'[[equipment]]\nid = "E1"\nconnection = {connection}\n')


def test_a_registered_sensor_is_logged_with_its_corrections_and_the_log_can_be_imported(command, tmp_path):
    with Simulator("vaisala") as sensor:
        write_lab(
            tmp_path, "vaisala", sensor.port, ', corrections = [{ quantity = "temperature_c", add = -0.1 }]'
        )
        status, out, _ = command("read", "E1", "--lab", tmp_path, "--csv", "--every", "0.1s", "--count", 3)
        line = json.loads(command("read", "E1", "--lab", tmp_path, "--json", "--count", 1)[1])
    rows = list(csv.DictReader(out.splitlines()))
    assert status == 0
    assert [[*row.values()][1:] for row in rows] == [
        ["1011.0", "hPa", "stable", "20.20", "51.0", "1011.0"]
    ] * 3
    assert list(rows[0]) == ["at", "value", "unit", "state", "temperature_c", "humidity_pct", "pressure_hpa"]
    assert datetime.fromisoformat(rows[0]["at"]) < datetime.fromisoformat(line["at"]) <= datetime.now()
    assert line["raw"].startswith("P= 1011.0")

    (tmp_path / "room.csv").write_text(f"{out}{line['at']},,,gap,,,\n")
    (session := tmp_path / "s.toml").write_text('format = 1\nprocedure = "jjg99"\nkind = "subsequent"\n')
    status, _, err = command("import-log", session, tmp_path / "room.csv")
    assert status == 0, err
    readings = tomllib.loads(session.read_text("utf-8"))["environment"]["readings"]
    assert {(each["temperature_c"], each["humidity_pct"], each["pressure_hpa"]) for each in readings} == {
        (20.2, 51, 1011)
    }


def test_a_log_goes_on_through_a_pulled_cable_and_keeps_its_rows_when_killed(tmp_path):
    argv = [
        sys.executable,
        "-m",
        "jjg",
        "read",
        "E1",
        "--lab",
        tmp_path,
        "--csv",
        "--every",
        "0.1s",
        "--for",
        "1h",
    ]
    file = tmp_path / "log.csv"
    with Simulator("hart", settle_s=0) as water, file.open("w") as output:
        write_lab(tmp_path, "hart", water.port)
        water.put(20)
        with subprocess.Popen(argv, stdout=output, stderr=subprocess.DEVNULL) as logger:
            try:
                until(lambda: "20.000" in file.read_text())
                water.unplug()
                until(lambda: file.read_text().count("gap") > 1)
                water.put(21)
                water.plug()
                until(lambda: "21.000" in file.read_text())
            finally:
                logger.kill()
    rows = list(csv.DictReader(file.read_text().splitlines()))
    runs = [run for run, _ in groupby((row["value"], row["state"]) for row in rows)]
    assert runs == [("20.000", "stable"), ("", "gap"), ("21.000", "stable")]


def test_a_log_ends_by_itself_and_fails_only_if_it_stayed_empty(command, tmp_path):
    write_lab(tmp_path, "hart", tmp_path / "gone")
    status, out, err = command("read", "E1", "--lab", tmp_path, "--json", "--for", "0.5s")
    assert (status, [json.loads(line)["state"] for line in out.splitlines()]) == (2, ["gap"])
    assert "there is no" in err
    status, out, err = command("read", "E1", "--lab", tmp_path)
    assert (status, out, "there is no" in err) == (2, "", True)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ([], "give an instrument's id"),
        (["--port", "{tmp}/none"], "give an instrument's id"),
        (["--from", "{tmp}/lab.toml"], "--protocol"),
        (["B9"], "those that have: E1"),
        (["E1", "--every", "soon"], "such as 10s"),
        (["E1", "--every", "0"], "such as 10s"),
        (["E1", "--for", "1,5h"], "such as 10s"),
        (["E1", "--from", "{tmp}/none", "--every", "1s"], "do not go with --from"),
        (["E1", "--wire-log", "{tmp}/lab.toml"], "is no wire log"),
    ],
)
def test_mistakes_in_asking_for_a_log(command, tmp_path, words, message):
    write_lab(tmp_path, "hart", tmp_path / "gone")
    status, _, err = command("read", "--lab", tmp_path, *(word.format(tmp=tmp_path) for word in words))
    assert (status, message in err) == (2, True)


def test_a_wire_log_has_both_directions_and_replays_without_being_told_the_protocol(command, tmp_path):
    log = tmp_path / "wire.log"
    with answering(b"ST,+0012.345  g\r\n") as port:
        for _ in range(2):
            command("read", "--protocol", "and", "--port", port, "--count", 1, "--wire-log", log)
    assert '> "Q\\r\\n"' in log.read_text()
    status, out, _ = command("read", "--from", log, "--json")
    lines = list(map(json.loads, out.splitlines()))
    assert (status, [line["value"] for line in lines]) == (0, ["12.345"] * 2)
    assert all(line["at"] in log.read_text() for line in lines)
    assert "looks like and" in command("read", "--from", log, "--protocol", "sbi")[2]


def test_a_damaged_line_of_a_wire_log_spoils_its_frame(command, capture):
    pieces = ['"   1"', '"2', '"3.4 g \\r\\n"', '"   5.6 g \\r\\n"']
    log = '\ufeff# jjg wire log {"protocol": "gng"}\r\n' + "".join(
        f"2026-03-14T09:00:00.000 < {p}\r\n" for p in pieces
    )
    _, out, _ = command("read", "--from", capture(log.encode()), "--csv")
    assert [row["value"] for row in csv.DictReader(out.splitlines())] == ["", "5.6"]
