"""Replaying a history: which piece a change was about, and what was edited outside."""

from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from jjg.procedures.core.document import Change, changed
from jjg.procedures.core.text import say
from jjg.sessions.issue.changes import Replay
from jjg.sessions.store import history
from jjg.sessions.store.opening import open_document
from jjg.sessions.store.toml_reading import read_document
from tests.commands import EXAMPLES
from tests.sessions.issue.labs import NOON

GAUGE = read_document(EXAMPLES / "jjg451-kgf.toml")  # masses: piston, 1, 2, 3, 4, 5
SET = read_document(EXAMPLES / "jjg99-direct-f1-set.toml")


def mass(place):
    return ("masses", place, "mass_kg")


def edited(document, *changes):
    for change in (Change(*pair) for pair in changes):
        if step := history.step_for(document, change):
            document = history.with_entries(changed(document, [change]), [step], "V01", NOON, "typed")
    return document


def by_hand(document, *changes):
    return changed(document, [Change(*pair) for pair in changes])


def told(document):
    amendments = Replay(open_document(document)).amendments()
    return [
        (say(a.place, "en").split(" / ")[0], say(a.old, "en"), say(a.new, "en"), a.by) for a in amendments
    ]


def outside(document):
    return [edit.key for edit in Replay(open_document(document)).edited_outside()]


def test_a_change_names_its_piece_though_rows_have_moved_or_gone():
    document = edited(GAUGE, (mass(4), Decimal("0.5")), (mass(1), Decimal("0.1")), (("masses", 1), None))
    first, second, removal = told(document)
    assert first == ("Masses 4", "0.500644 kg", "0.5 kg", "V01")
    assert (second[0], removal[0], removal[2]) == ("Masses 1", "Masses 1", "—")
    assert outside(document) == []
    assert outside(by_hand(document, (mass(3), Decimal("0.6")))) == [mass(3)]


def test_a_comparison_is_named_by_its_weights():
    comparison = SET["comparisons"][3]
    [(place, *_)] = told(edited(SET, (("comparisons", 3, "cycles", 0, "readings", 1), 1)))
    assert place == f"Comparisons {comparison['b'][0]} – {comparison['a'][0]}"


def test_another_spelling_of_the_same_value_is_no_edit():
    assert outside(by_hand(edited(GAUGE, (mass(4), Decimal("0.5"))), (mass(4), "０.５0"))) == []


def test_a_value_removed_by_hand_is_found():
    key = ("weights", 0, "defect")
    assert outside(by_hand(edited(SET, (key, "cracked")), (key, None))) == [key]


def test_a_value_in_a_row_that_a_sensor_stored_is_watched():
    row = ("environment", "readings", 3)
    document = edited(GAUGE, (row, {"temperature_c": 26}))
    assert outside(by_hand(document, ((*row, "temperature_c"), 20))) == [(*row, "temperature_c")]


def test_typing_over_a_value_edited_by_hand_mends_the_doubt_and_hides_nothing():
    document = edited(by_hand(edited(GAUGE, (mass(4), 1)), (mass(4), 2)), (mass(4), 3))
    assert outside(document) == []
    assert [row[1:] for row in told(document)[1:]] == [("1 kg", "2 kg", None), ("2 kg", "3 kg", "V01")]


def test_a_rejection_keeps_its_author_when_its_row_moves():
    runs = ("fall_rate", "runs")
    document = edited(GAUGE, ((*runs, 2, "rejected"), "knocked"), ((*runs, 0), None))
    [rejection] = Replay(open_document(document)).rejections()
    assert (rejection.by, rejection.at, say(rejection.place, "en")[-2:]) == ("V01", NOON, " 2")


@pytest.mark.parametrize("untraceable", [{"key": "masses"}, {"key": "masses[2]"}])
def test_rows_that_version_1_0_left_untraceable_raise_no_doubt(untraceable):
    """It wrote these for a list that was replaced, and for an empty row that was removed."""
    entries = [{"key": "masses[5].mass_kg", "old": 1, "new": 2, "by": "V01"}, untraceable]
    document = GAUGE | {"history": {"entries": entries}}
    assert outside(document) == []
    assert told(document)[0][0] == "Masses (row 5 at the time)"


@pytest.mark.parametrize(
    "key", ["", "[1]", "masses[0]", "masses[99].id", "kind[2].x", "masses.id", "a..b[x]"]
)
@pytest.mark.parametrize("value", [1, {"id": 1}, [{"id": 1}], [[]]])
def test_any_entry_can_be_replayed(key, value):
    entries = [{"key": key, "new": value}, {"key": key, "old": value}, {"key": key, "old": 2, "new": value}]
    assert len(told(GAUGE | {"history": {"entries": entries}})) <= 5


@given(
    st.lists(
        st.tuples(st.sampled_from(["set", "remove", "insert", "drop-two", "reverse"]), st.integers(0, 20)),
        max_size=8,
    )
)
def test_edits_in_the_program_raise_no_doubt_and_leave_every_value_watched(steps):
    document = edited(GAUGE, *((mass(n), n + 1) for n in range(6)))
    for n, (what, place) in enumerate(steps, 10):
        rows = document["masses"]
        if len(rows) < 3:
            break
        place %= len(rows)
        document = edited(document, {
            "set": (mass(place), n),
            "remove": (("masses", place), None),
            "insert": (("masses",), [*rows[:place], {"id": str(n), "mass_kg": n}, *rows[place:]]),
            "drop-two": (("masses",), rows[1:-1]),
            "reverse": (("masses",), rows[::-1]),
        }[what])  # fmt: skip
    assert outside(document) == []
    for place in range(len(document["masses"])):
        assert outside(by_hand(document, (mass(place), 99))) == [mass(place)]
