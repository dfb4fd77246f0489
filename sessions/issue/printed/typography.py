"""The program's own words and numbers as they are printed (GB 3101). Users' text is left as it is.

The result is still a string. A quantity's letter becomes Unicode's mathematical italic, which main.typ
sets in italics, and `_{…}` after such a letter is its subscript.
"""

from __future__ import annotations

import re
import unicodedata
from decimal import Decimal
from functools import lru_cache
from string import Formatter

from jjg.procedures.core.documents.model import Notation, Words
from jjg.procedures.core.text import Text

GROUP = "\u00a0"  # in this font a thin space; no line breaks at it
_LOWERED = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_START, _END = "(?<![A-Za-z0-9_.])", "(?![A-Za-z0-9_])"
_CLASS = "[EFM](?:12|23|[123])"
_MARKED = re.compile(r"([A-Za-zα-ω])(?:_([A-Za-z0-9]+))?")
# Quantities that need no `$…$`, because they can be nothing else. Forms and messages have them too.
_QUANTITY = re.compile(
    rf"([αβδνρχ])(?:_?([a-z]{{1,3}}){_END})?"
    rf"|{_START}([A-Za-z])_([A-Za-z0-9]{{1,3}}){_END}"
    rf"|{_START}([HV](?=[abft])|E(?=n))([abftn]){_END}"
    rf"|({_START}(?:[A-DG-LN-Za-z](?=[₀-₉′])|[UHku]{_END}(?!/[a-ln-z])|R[az]{_END})"
    r"|μ(?=₀)|(?<=μ₀)M|(?<=[的差] )s$)"
)
_PIECES = re.compile(
    rf"\$(?P<marked>[^$]+)\$|(?P<class>{_START}{_CLASS}{_END})|(?P<quantity>{_QUANTITY.pattern})"
    r"|(?P<minus>(?<![A-Za-z0-9)\]])-(?=\d))"
    r"|(?P<whole>(?<![A-Za-z0-9.-])\d+|(?<=-)(?<![A-Za-z0-9]-)\d+)(?:\.(?P<part>\d+))?"
)
_NEGATIVE = re.compile(r"-\d+(\.\d+|(\.\d+)? [^\s\d]\S*)")


def _italic(letter: str) -> str:
    if letter == "h":
        return "ℎ"  # Unicode had it already, as Planck's constant
    name = re.sub("(LATIN|GREEK) (.*) LETTER", r"MATHEMATICAL ITALIC \2", unicodedata.name(letter))
    return unicodedata.lookup(name)


def _symbol(letters: str, subscript: str | None = None) -> str:
    return "".join(map(_italic, letters)) + (f"_{{{subscript}}}" if subscript else "")


def _grouped(digits: str, *, whole: bool) -> str:
    """In threes from the point. Four digits stay together, as the SI allows."""
    if len(digits) < 5:
        return digits
    return re.sub(
        r"(?<=\d)(?=(\d{3})+$)" if whole else r"(\d{3})(?=\d)", GROUP if whole else rf"\1{GROUP}", digits
    )


def _set_piece(found: re.Match[str]) -> str:
    if found["marked"]:
        return _set(_MARKED.sub(lambda each: _symbol(each[1], each[2]), found["marked"]))
    if found["class"]:
        return found[0].translate(_LOWERED)
    if found["quantity"]:
        return _symbol(*filter(None, found.groups()[3:10]))
    if found["minus"]:
        return "−"
    part = f".{_grouped(found['part'], whole=False)}" if found["part"] else ""
    return _grouped(found["whole"], whole=True) + part


@lru_cache(maxsize=2048)
def _set(text: str) -> str:
    return _PIECES.sub(_set_piece, text)


def _argument(value: object, lang: str, spec: str, *, is_class: bool) -> str:
    if isinstance(value, Text | Notation):
        return set_words(value, lang)
    spelt = format(value, spec)
    if isinstance(value, Decimal | float) or _NEGATIVE.fullmatch(spelt):
        return _set(spelt)
    return _set(spelt) if is_class and re.fullmatch(_CLASS, spelt) else spelt


def set_words(words: Words, lang: str) -> str:
    """
    >>> set_words(Text("{c} 等级 $V_f$", "", c="F1"), "zh"), set_words("F1-20240001", "zh")
    ('F₁ 等级 𝑉_{f}', 'F1-20240001')
    """
    if isinstance(words, str):
        return _set(words) if isinstance(words, Notation) else str(words)
    template = words.zh if lang == "zh" else words.en
    if not words.arguments:
        return _set(template)
    parts = []
    for literal, name, spec, _ in Formatter().parse(template):
        parts.append(_set(literal))
        if name is not None:
            is_class = f"{{{name}}} 等级" in words.zh or f"{{{name}}} 或更高" in words.zh
            parts.append(_argument(words.arguments[name], lang, spec or "", is_class=is_class))
    return "".join(parts)
