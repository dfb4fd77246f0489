"""The worked examples, and ways to vary them."""

import re
from decimal import Decimal
from functools import cache
from pathlib import Path

from jjg.procedures.core.document import Change, changed
from jjg.sessions.store.opening import open_document
from jjg.sessions.store.toml_reading import read_document

EXAMPLES = Path(__file__).parents[2] / "examples"
NAMES = sorted(path.stem.removeprefix("jjg259-") for path in EXAMPLES.glob("jjg259-*.toml"))
TWO_PAN, ELECTRONIC = "grade1-two-pan", "grade1-electronic"
GRADE_2, VEHICLE, TYPE = "grade2-five-fills", "grade3-vehicle", "type-evaluation"


@cache
def _read(name):
    return read_document(EXAMPLES / f"jjg259-{name}.toml")


def key_of(dotted):
    return tuple(int(step) if step.isdigit() else step for step in dotted.split("."))


def _value(value):
    if isinstance(value, list):
        return [_value(each) for each in value]
    if isinstance(value, dict):
        return {name: _value(each) for name, each in value.items()}
    return Decimal(value) if isinstance(value, str) and re.fullmatch(r"-?[\d.]+", value) else value


def example(name, changes=None):
    """`changes` maps dotted keys to values. Digits in quotes are decimals, and None removes."""
    return changed(
        _read(name), [Change(key_of(key), _value(value)) for key, value in (changes or {}).items()]
    )


def judge(name, changes=None):
    return open_document(example(name, changes)).evaluate()


def plain_runs(*levels_mm, ml_per_mm=4, standard_l=100):
    """Changes that make GRADE_2 (100 L) round: one fill, all at 20 °C, so that each H is its level."""
    run = {"fills": [{"standard": "T1", "temperature_c": 20}], "temperature_c": 20}
    return {
        "standards.0.volume_l": standard_l,
        "neck.runs": [{"volume_ml": Decimal(ml_per_mm) * 250, "low_mm": 25, "high_mm": 275}] * 3,
        "volume.runs": [run | {"levels_mm": [level]} for level in levels_mm],
    }
