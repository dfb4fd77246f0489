from datetime import date
from importlib import import_module

import pytest

from jjg.procedures.core.document import Change, changed, leaves
from jjg.procedures.core.errors import JjgError
from jjg.procedures.core.form import Cell, Context, Shortcut
from jjg.procedures.core.register import Register
from jjg.sessions.store.opening import open_document

TODAY = date(2026, 7, 9)


def fresh(procedure):
    return import_module(f"jjg.procedures.{procedure}.samples").fresh(TODAY)


def row_of(document, table, place):
    opened = open_document(document)
    report = opened.procedure.evaluate(opened.session)
    context = Context(opened.procedure.model, document, report, Register(), TODAY)
    (page,) = [page for page in opened.procedure.pages(opened.session, context) if page.id == "standards"]
    rows = [row for part in page.parts() for row in part.build().rows]
    (row,) = [
        row for row in rows if isinstance(row.parts[0], Cell) and row.parts[0].key == (table, place, "id")
    ]
    return row


def remove(document, table, place):
    """Carry out Ctrl+D on that row of the form."""
    (action,) = [
        action for action in row_of(document, table, place).actions if action.shortcut is Shortcut.REMOVE
    ]
    return changed(document, action.does())


@pytest.mark.parametrize(
    ("procedure", "table", "english", "chinese"),
    [
        ("jjg99", "balances", "B1 is still used in: Comparisons 1, 2, 3, 4, 5, … (Balance).", "比较 1、2"),
        ("jjg99", "standards", "E2-500g is still used in: Comparisons 1 (Side A).", "比较 1（A 侧）"),
        (
            "jjg259",
            "standards",
            "T100 is still used in: Runs of the volume 1, 2, 3 (Standard).",
            "容积测量 1、2、3",
        ),
        ("jjg239", "standards", "P1 is still used in: Effective area (Standard piston).", "所用标准活塞"),
    ],
)
def test_what_is_in_use_stays_and_its_uses_are_named(procedure, table, english, chinese):
    with pytest.raises(JjgError) as refusal:
        remove(fresh(procedure), table, 0)
    assert refusal.value("en").startswith(english)
    assert chinese in refusal.value("zh")


@pytest.mark.parametrize("spare", [{}, {"id": "spare"}, {"id": "E2-500g"}])
def test_what_nothing_uses_is_removed(spare):
    document = fresh("jjg99")
    assert remove(changed(document, [Change(("balances", 1), spare)]), "balances", 1) == document


USED = [("jjg99", "balances"), ("jjg99", "standards"), ("jjg259", "standards"), ("jjg239", "standards")]


@pytest.mark.parametrize(("procedure", "table"), USED)
def test_whatever_names_an_id_follows_when_it_is_typed_over(procedure, table):
    document = fresh(procedure)
    old, cell = document[table][0]["id"], row_of(document, table, 0).parts[0]
    after = changed(document, [Change(cell.key, "NEW"), *cell.along("NEW", None)])
    open_document(after)
    places = [key for key, value in leaves(document) if value == old]
    assert len(places) > 1
    assert [key for key, value in leaves(after) if value == "NEW"] == places


@pytest.mark.parametrize(("procedure", "table"), USED)
def test_an_id_in_use_cannot_be_cleared(procedure, table):
    with pytest.raises(JjgError, match=r"is still used in: .*Type a new id over it"):
        row_of(fresh(procedure), table, 0).parts[0].cleared()


def test_an_id_written_as_a_number_is_followed_too():
    document = fresh("jjg239")
    document = changed(document, [Change(("standards", 0, "id"), 7), Change(("area", "standard"), "7")])
    assert row_of(document, "standards", 0).parts[0].along("P2", None) == [Change(("area", "standard"), "P2")]
