"""A part that names its questions, so that `jjg check` need not build it, names those of its cells."""

import copy
from datetime import date
from decimal import Decimal
from random import Random

import pytest

from jjg.procedures.core.document import Change, changed, leaves, value_at
from jjg.procedures.core.errors import JjgError
from jjg.procedures.core.fields import field_at
from jjg.procedures.core.form import Context
from jjg.procedures.core.register import Register
from jjg.procedures.core.text import say
from jjg.sessions.store.opening import open_document, open_session
from tests.commands import EXAMPLES


def answers(opened, questions):
    found = {}
    for key, question in questions:
        if (raw := value_at(opened.document, key)) is not None:
            field = field_at(opened.procedure.model, key)
            found[key] = say(question(field.kind.read(raw, field.unit)) or "", "en")
    return found


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.toml")), ids=lambda path: path.stem)
def test_the_named_questions_are_those_of_the_cells(path):
    whole, dice, compared = open_session(path).document, Random(path.stem), 0
    figures = [(key, value) for key, value in leaves(whole) if type(value) is Decimal]
    for slips in (0, 3, 10):
        slipped = dice.sample(figures, min(slips, len(figures)))
        try:
            opened = open_document(changed(copy.deepcopy(whole), [Change(k, 10 * v) for k, v in slipped]))
        except JjgError:
            continue
        context = Context(
            opened.procedure.model, opened.document, opened.evaluate(), Register(), date.today()
        )
        for part in (
            part for page in opened.procedure.pages(opened.session, context) for part in page.parts()
        ):
            if part.questions:
                built = part._replace(questions=None).asked()
                assert answers(opened, part.asked()) == answers(opened, built), say(part.title, "en")
                compared += 1
    assert compared
