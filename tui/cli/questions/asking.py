"""A question's values as they were typed, and its answers."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from decimal import Decimal

from jjg.calc.piston import KGF_CM2, KPA, MPA
from jjg.calc.rounding import Number, plain, to_places
from jjg.procedures.core.errors import JjgError
from jjg.procedures.core.parsing import narrow, quoted, read_number
from jjg.procedures.core.text import Text

_NUMERIC = re.compile(r"[-+−–]? *[.。]?[0-9]")
_KGF = r"(?i)kgf?(/cm[2²])$|kgf$"
_UNIT = re.compile(
    r"(?i)[mkµμu]?g|t|[千毫]?克|公斤|吨|[hkm]?pa|m?bar|kgf|kgf?/cm[2²]|m?l|毫?升|°?c|℃|%(rh)?|°|ppm"
    r"|[cm]?m[2²]?|kg/m[3³]|g/cm[3³]|m/s[2²]"
)
_OTHER_NAMES = {
    "钢": "steel", "铝": "aluminium", "aluminum": "aluminium", "不锈钢": "stainless", "碳钢": "carbon-steel",
    "碳素钢": "carbon-steel", "黄铜": "brass", "镍黄铜": "nickel-silver", "铁": "iron", "铂": "platinum",
    "灰铸铁": "grey-cast-iron", "白铸铁": "white-cast-iron",
}  # fmt: skip


def is_numeric(word: str) -> bool:
    return bool(_NUMERIC.match(narrow(word)))


def with_their_units(words: Sequence[str]) -> list[str]:
    """A unit that the shell has split from its number is put back: `200 g` is one value."""
    values: list[str] = []
    for word in map(narrow, words):
        if values and _UNIT.fullmatch(word) and is_numeric(values[-1]) and values[-1][-1] in "0123456789.":
            values[-1] += f" {word}"
        else:
            values.append(word)
    return values


def positive(word: str, unit: str) -> Decimal:
    number = read_number(word, unit)
    if number <= 0:
        raise JjgError(Text("{found} 应大于零", "{found} must be above zero", found=quoted(word)))
    return number


def between(word: str, unit: str, low: Number, high: Number) -> Decimal:
    """A number within the bounds outside which the question has no meaning."""
    number = read_number(word, unit)
    if not Decimal(str(low)) <= number <= Decimal(str(high)):
        message = Text(
            "{found} 不在 {low} 至 {high} 内；请核对单位和各值的顺序",
            "{found} is not within {low} to {high}; check the unit and the order of the values",
            found=quoted(word),
            low=plain(low),
            high=f"{plain(high)} {unit}".strip(),
        )
        raise JjgError(message)
    return number


def one_of(word: str, known: Collection[str]) -> str:
    folded = word.lower().replace("_", "-").replace(" ", "-")
    for name in known:
        if name.lower() == _OTHER_NAMES.get(folded, folded):
            return name
    message = Text(
        "没有 {found} 这一项；可用 {listed}",
        "{found} is not known; use one of {listed}",
        found=quoted(word),
        listed=", ".join(known),
    )
    raise JjgError(message)


def pressure_of(word: str) -> tuple[Decimal, str]:
    """A pressure with its unit, which must be written: the regulations use three."""
    if (number := re.sub(_KGF, "", word)) != word:
        return read_number(number), KGF_CM2
    if not word.lower().endswith(("pa", "bar")):
        message = Text(
            "{found} 没有压力单位；请写成 0.01MPa、10kPa 或 0.1kgf/cm2 这样",
            "{found} has no unit of pressure; write it like 0.01MPa, 10kPa or 0.1kgf/cm2",
            found=quoted(word),
        )
        raise JjgError(message)
    unit = MPA if word.lower().endswith("mpa") else KPA
    return read_number(word, unit), unit


class Reply:
    """The answers to one question, each with its unit and clause, and what is doubtful about them."""

    def __init__(self) -> None:
        self.answers: list[dict[str, object]] = []
        self.lines: list[Text] = []
        self.warnings: list[Text] = []

    def answer(
        self,
        quantity: str,
        label: Text,
        value: Number,
        unit: str,
        clause: Text | str,
        places: int | None = None,
    ) -> None:
        """`quantity` is its name in JSON, which has the full value; `places` are for display."""
        shown = plain(value, 8) if places is None else f"{to_places(value, places):f}"
        self.answers.append({"quantity": quantity, "value": float(value), "unit": unit, "clause": clause})
        self.lines.append(
            Text(
                "{label}：{value} {unit}  [{clause}]",
                "{label}: {value} {unit}  [{clause}]",
                label=label,
                value=shown,
                unit=unit,
                clause=clause,
            )
        )

    def expect(self, value: Decimal, unit: str, usual: Sequence[Number], what: Text) -> None:
        """Warn of a value outside the range that `what` names."""
        low, high = (Decimal(str(end)) for end in usual)
        if not low <= value <= high:
            warning = Text(
                "{value} {unit} 超出{what}（{low} 至 {high} {unit}）",
                "{value} {unit} is outside {what}, {low} to {high} {unit}",
                value=plain(value),
                unit=unit,
                what=what,
                low=plain(low),
                high=plain(high),
            )
            self.warnings.append(warning)


FORMULA_RANGE = Text("公式的适用范围", "the formula's range")
USUAL_RANGE = Text("常见范围", "the usual range")
