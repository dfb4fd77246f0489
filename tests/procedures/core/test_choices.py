"""No declared choice shows English words in the Chinese app."""

import re

import pytest

from jjg.procedures.core.errors import JjgError
from jjg.procedures.core.fields import declared
from jjg.procedures.core.kinds import Choice, Table
from jjg.procedures.core.text import Text, say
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


def test_a_typed_word_that_is_no_choice_is_answered_with_the_labels_and_a_stored_one_with_the_values():
    kind = Choice({"brass": Text("黄铜", "brass"), "grey-cast-iron": Text("灰口铸铁", "grey cast iron")})
    with pytest.raises(JjgError) as typed:
        kind.parse("0.02", "")
    with pytest.raises(JjgError) as stored:
        kind.read("0.02", "")
    assert typed.value.message("zh").endswith("可用 黄铜、灰口铸铁")
    assert stored.value.message("zh").endswith("可用 brass, grey-cast-iron")
