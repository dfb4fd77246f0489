from datetime import datetime, timedelta
from decimal import Decimal

import pytest

from jjg.sessions.importers.logs import importing
from jjg.sessions.store.opening import open_session
from jjg.tui.cli.dispatch import dispatch
from tests.tui.driving import Driver

HEAD = 'format = 1\nprocedure = "jjg99"\nkind = "subsequent"\n[record]\ndate = 2026-07-09\n'
CYCLES = """
[[comparisons]]
cycles = [
  { at = 2026-07-08T10:00:00 }, { at = 2026-07-09T09:00:00 }, { at = 2026-07-09T20:00:00, rejected = "x" },
]
"""


def hourly(heading, value, minute=0):
    start = datetime(2026, 7, 7, 0, minute)
    return f"Time,{heading}\n" + "".join(f"{start + timedelta(hours=n)},{value}\n" for n in range(96))


ROOM = hourly("Temp °C,RH %", "20.10,50.0")
BAROMETER = hourly("Pressure (kPa)", "101.12", minute=20)


@pytest.fixture
def session(tmp_path):
    path = tmp_path / "session.toml"
    path.write_text(HEAD)
    return path


def take(session, text, *options):
    log = session.with_name("room.csv")
    log.write_text(text, encoding="utf-8")
    return dispatch(["--lang", "en", "--as", "V02", "import-log", str(session), str(log), *options])


def readings(session):
    return open_session(session).session.environment.readings


def test_the_record_s_day_is_taken_with_its_source(session, capsys):
    assert take(session, ROOM) == 0
    assert [each.at for each in readings(session)] == [datetime(2026, 7, 9, hour) for hour in range(24)]
    assert "temperature_c = 20.10" in session.read_text()
    assert [(e.by, e.source) for e in open_session(session).session.history.entries] == [
        ("V02", "log:room.csv")
    ]
    assert 'Temperature (°C): column 2 "Temp °C"' in capsys.readouterr().out


def test_timed_cycles_give_the_hours(session):
    session.write_text(HEAD + CYCLES)
    take(session, ROOM)
    expected = [(8, hour) for hour in range(6, 12)] + [(9, hour) for hour in range(5, 11)]
    assert [(each.at.day, each.at.hour) for each in readings(session)] == expected


@pytest.mark.parametrize(
    ("options", "count"),
    [
        (["--from", "8:00", "--until", "12:00"], 5),
        (["--from", "2026/7/8"], 48),
        (["--from", "2026-07-07 22:30", "--until", "2026-07-07"], 1),
    ],
)
def test_hours_that_are_asked_for(session, options, count):
    assert take(session, ROOM, *options) == 0
    assert len(readings(session)) == count


@pytest.mark.parametrize(
    "logs", [(ROOM, BAROMETER), (BAROMETER, ROOM)], ids=["room-first", "barometer-first"]
)
def test_pressure_from_a_second_file_and_importing_twice(session, logs, capsys):
    for log in logs:
        take(session, log)
    assert [each.pressure_hpa for each in readings(session) if each.temperature_c] == [Decimal("1011.2")] * 24
    before = session.read_bytes()
    for log in logs:
        assert take(session, log) == 0
    assert session.read_bytes() == before
    assert capsys.readouterr().out.count("Nothing new") == 2


def test_a_typed_reading_is_never_overwritten(session):
    session.write_text(
        HEAD + "[environment]\nreadings = [{ at = 2026-07-09T09:00:00, temperature_c = 23 }]\n"
    )
    take(session, ROOM, "--from", "9:00", "--until", "9:00")
    assert [each.temperature_c for each in readings(session)] == [23, Decimal("20.1")]


@pytest.mark.parametrize(
    ("text", "options", "said"),
    [
        ("Time,Temp\n01/02/2026 09:00,20\n", [], "day and month"),
        ("Time,Temp\n2026-07-09 09:00,20,5\n", [], "too many fields"),
        ("Time,Temp\n2025-07-09 09:00,20\n", [], "none of it is within 2026-07-09"),
        (ROOM, ["--from", "soon"], '"soon" is not a date'),
        (ROOM, ["--from", "2026-07-10"], "is after the end"),
        (ROOM, ["--from", "2026-07-07"], "over a limit"),
    ],
    ids=["ambiguous", "fields", "other-day", "bad-time", "backwards", "too-long"],
)
def test_a_refusal_changes_nothing(session, capsys, monkeypatch, text, options, said):
    monkeypatch.setattr(importing, "MAX_READINGS", 50)
    assert take(session, text, *options) == 2
    assert said in capsys.readouterr().err
    assert session.read_text() == HEAD


def test_in_the_app_with_a_wrong_name_first_and_undo(session):
    session.with_name("room.csv").write_text(ROOM, encoding="utf-8")
    with Driver(session.parent, session) as app:
        app.choose("import a climate")
        app.type("rom.csv\r")
        app.wait_for("no such file")
        app.type("room.csv\r")
        assert "Humidity %" in app.wait_for("New readings: 24")
        assert not app.editor.state.session.environment.readings
        app.type("\r")
        assert app.screen is app.form
        assert len(app.editor.state.session.environment.readings) == 24
        app.press("ctrl+z")
        assert not app.editor.state.session.environment.readings


TANK = HEAD.replace("jjg99", "jjg259")
ENTRIES = """
[history]
entries = [
  { at = 2026-07-09T06:00:00, key = "record.client", source = "typed" },
  { at = 2026-07-09T09:20:00, key = "leak.tight", source = "typed" },
  { at = 2026-07-09T11:10:00, key = "volume.runs[3].temperature_c", source = "instrument:E1" },
  { at = 2026-07-10T15:00:00, key = "wall.thickness_mm[1]", source = "typed" },
]
"""
TIMED = "[environment]\nreadings = [{ at = 2026-07-09T08:45:00 }, { at = 2026-07-09T11:30:00 }]\n"


@pytest.mark.parametrize("times", [ENTRIES, TIMED], ids=["entries", "readings"])
def test_a_tank_takes_its_working_hours_however_often_it_is_imported(session, times):
    session.write_text(TANK + times)
    for _ in range(3):
        assert take(session, ROOM) == 0
    taken = [each.at for each in readings(session) if each.temperature_c]
    assert taken == [datetime(2026, 7, 9, hour) for hour in (9, 10, 11)]


def test_whole_days_are_taken_only_with_the_way_to_narrow_them(session, capsys):
    session.write_text(TANK)
    assert take(session, ROOM) == 0
    assert len(readings(session)) == 24
    assert "--from 08:00 --until 12:00" in capsys.readouterr().out


TWO_PRESSURES = hourly("Temp °C,Tlak (hPa),Tlak lokal (hPa)", "20.1,1016.4,809.7")


def test_the_flag_that_a_refusal_names_settles_it(session, capsys):
    assert take(session, TWO_PRESSURES) == 2
    assert "--column 3=pressure or --column 4=pressure" in capsys.readouterr().err
    assert take(session, TWO_PRESSURES, "--column", "4=pressure", "--column", "temp=none") == 0
    assert {(each.temperature_c, each.pressure_hpa) for each in readings(session)} == {
        (None, Decimal("809.7"))
    }


def test_a_choice_in_the_app_is_remembered_for_that_logger_alone(session, capsys, monkeypatch):
    monkeypatch.setenv("JJG_LAB", str(session.parent))
    session.with_name("first.csv").write_text(TWO_PRESSURES, encoding="utf-8")
    with Driver(session.parent, session) as app:
        app.choose("import a climate")
        app.type("first.csv\r\r")
        assert "which column is the pressure at the bench" in app.text()
        app.press("right", " ", "enter")
        assert "809.7 … 809.7 hPa" in app.text()
        app.press("enter")
        assert app.screen is app.form
    session.write_text(HEAD)
    assert take(session, TWO_PRESSURES.replace("809.7", "810.2")) == 0
    assert readings(session)[0].pressure_hpa == Decimal("810.2")
    assert "last chosen for this logger" in capsys.readouterr().out
    assert take(session, TWO_PRESSURES.replace("lokal", "B")) == 2
