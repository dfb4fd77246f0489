"""No declared choice shows English words in the Chinese app."""

import re

import pytest

from jjg.procedures.core.fields import declared
from jjg.procedures.core.kinds import Choice, Table
from jjg.procedures.core.text import say
from jjg.procedures.registry import PROCEDURES


def english_labels(model):
    for key, (_, field) in declared(model).items():
        kind = field.each().kind
        if isinstance(kind, Table):
            yield from english_labels(kind.model)
        elif isinstance(kind, Choice):
            labels = [say(label, "zh") for label in kind.options.values()]
            yield from ((key, label) for label in labels if re.search("[a-z]{4}|div", label))


@pytest.mark.parametrize("procedure", PROCEDURES.values(), ids=PROCEDURES)
def test_every_choice_has_a_chinese_label(procedure):
    assert not [*english_labels(procedure.model), *english_labels(procedure.starting.Setup)]
