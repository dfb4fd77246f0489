"""Phrases that the items and the quick checks share."""

from decimal import ROUND_DOWN

from jjg.calc.rounding import Number, to_significant, with_uncertainty
from jjg.procedures.core.text import Text


def adjustment_words(add_mg: Number, margin_mg: Number) -> Text:
    margin = to_significant(margin_mg, 2, ROUND_DOWN)
    return Text(
        "{change} {about} mg（±{margin} mg）",
        "{change} {about} mg (±{margin} mg)",
        change=Text("增加", "Add") if add_mg > 0 else Text("去除", "Remove"),
        about=f"{abs(with_uncertainty(add_mg, margin)[0]):f}",
        margin=f"{margin:f}",
    )
