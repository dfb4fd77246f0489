from dataclasses import dataclass

from jjg.procedures.core.document import Change, changed
from jjg.procedures.core.fields import count, flag, rows, words
from jjg.procedures.core.formats import format_needed, with_format
from jjg.procedures.core.loading import Loader
from jjg.procedures.core.text import Text

LABEL = Text("项", "item")


@dataclass(frozen=True)
class Run:
    note: str | None = words(LABEL)
    wet: bool | None = flag(LABEL, since=2)
    rinsed: bool | None = flag(LABEL, since=2, harmless=True)


@dataclass(frozen=True)
class Model:
    format: int = count(LABEL)
    runs: tuple[Run, ...] = rows(LABEL, Run)


def edited(document, key, value):
    return changed(document, with_format(Model, document, [Change(key, value)]))


def test_only_a_file_that_uses_a_later_key_has_the_later_format():
    plain = edited({"format": 1}, ("runs", 0, "note"), "a")
    assert plain["format"] == format_needed(Model, plain) == 1
    for key, value in [
        (("runs", 1, "wet"), False),
        (("runs", 1), {"wet": False}),
        (("runs",), [{}, {"wet": True}]),
    ]:
        later = edited(plain, key, value)
        assert later["format"] == format_needed(Model, later) == 2
        assert edited(later, ("runs", 0, "note"), "b")["format"] == 2
        assert edited(later, ("runs", 1, "wet"), None)["format"] == 1
        assert edited(later, ("runs", 1), None)["format"] == 1


def test_the_users_own_key_of_that_name_is_never_taken_for_the_later_one():
    own = {"format": 1, "runs": [{"wet": "a little"}]}
    assert edited(own, ("runs", 0, "note"), "a") == {"format": 1, "runs": [{"wet": "a little", "note": "a"}]}
    assert edited(own, ("runs", 1, "wet"), True) == {
        "format": 2,
        "runs": [{"own_wet": "a little"}, {"wet": True}],
    }


def test_a_format_1_file_keeps_its_own_key_unread_and_the_loader_follows_the_number():
    loader, runs = Loader(Model), [{"wet": True}]
    for number, wet, noted in [(1, None, ["unknown-key"]), (2, True, []), (1, None, ["unknown-key"])]:
        model, notes = loader.load({"format": number, "runs": runs})
        assert (model.runs[0].wet, [note.id for note in notes]) == (wet, noted)
    assert loader.load({"format": 1, "runs": [{"wet": "a little"}]})[0].runs[0].wet is None


def test_a_tick_that_changes_no_judgement_is_read_in_format_1_and_stays_there():
    rinsed = edited({"format": 1}, ("runs", 0, "rinsed"), True)
    assert rinsed["format"] == format_needed(Model, rinsed) == 1
    model, notes = Loader(Model).load(rinsed)
    assert (model.runs[0].rinsed, notes) == (True, [])
    dirty = edited(rinsed, ("runs", 0, "rinsed"), False)
    assert dirty == {"format": 2, "runs": [{"rinsed": False}]}
    assert edited(dirty, ("runs", 0, "rinsed"), True) == rinsed
    assert edited(rinsed, ("runs", 0, "wet"), True) == {"format": 2, "runs": [{"rinsed": True, "wet": True}]}


def test_such_a_tick_does_not_overwrite_the_users_own_key():
    own = {"format": 1, "runs": [{"rinsed": "twice", "wet": 1}]}
    assert edited(own, ("runs", 0, "rinsed"), True) == {
        "format": 1,
        "runs": [{"own_rinsed": "twice", "wet": 1, "rinsed": True}],
    }
