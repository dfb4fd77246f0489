"""Making sessions, printing them, and reading the pages back."""

import io
import json
import re
import unicodedata
from contextlib import redirect_stdout
from decimal import ROUND_HALF_EVEN, ROUND_UP, Decimal

from pypdf import PdfReader

from jjg.sessions.export.writing import Options, render
from jjg.sessions.lab.folder import open_lab
from jjg.sessions.store.opening import open_session
from jjg.tui.cli.dispatch import dispatch
from tests.commands import EXAMPLES

LAB = """
name = "示例计量院"
name_en = "Example Institute"
authorisation = "法计(2026)01001号"
place = "力学室 201"

[[measurement_standards]]
procedure = "jjg259"
name = "一等金属量器标准装置"
range = "(1～1000) L"
uncertainty = "一等"
certificate = "量标证字第012号"
valid_until = 2029-03-01
"""
SET_25_MG = [1, 2, 2, 5, 10, 20, 20, 50, 100, 200, 200, 500]
SET_25_MG += [1000 * mg for mg in SET_25_MG] + [1_000_000]


def example(name):
    return EXAMPLES / f"{name}.toml"


def variant(folder, name, *replacements):
    """A copy of an example, with each (old, new) replaced once."""
    text = example(name).read_text(encoding="utf-8")
    for old, new in replacements:
        assert old in text
        text = text.replace(old, new, 1)
    path = folder / f"{name}.toml"
    path.write_text(text, encoding="utf-8")
    return path


def weights_session(folder, nominals_mg, errors_mg=None, client="示例衡器厂"):
    """M1 weights w1, w2, …, each once against a standard of its nominal, and heavier by its error."""
    lines = [
        'format = 1\nprocedure = "jjg99"\nkind = "subsequent"',
        f'[record]\nnumber = "R-1"\ndate = 2026-08-30\nclient = "{client}"',
        'verifier = "V01"\nchecker = "V09"',
        '[instrument]\nclass = "M1"\nmaterial = "stainless"\nserial = "S1"',
        "[environment]\nreadings = [{ temperature_c = 20.3 }, { temperature_c = 20.4 }]",
        "[appearance]\nshape = true\nconstruction = true\nmaterial = true\nsurface = true\nmarking = true",
    ]
    for mg in dict.fromkeys(nominals_mg):
        fine = max(Decimal("0.001"), Decimal(mg) / 2_000_000)
        lines += [
            f'[[standards]]\nid = "s{mg}"\nnominal = "{mg} mg"\nclass = "F1"\ncorrection_mg = 0\n'
            f'uncertainty_mg = {3 * fine}\nmaterial = "stainless"\n'
            f'certificate = "C{mg}"\nvalid_until = 2027-01-01'
        ]
    lines += ['[[balances]]\nid = "B1"\ndivision_mg = 0.001\nvalid_until = 2027-01-01']
    for n, mg in enumerate(nominals_mg, 1):
        fine = max(Decimal("0.001"), Decimal(mg) / 2_000_000)
        heavier = mg + (errors_mg or {}).get(n, fine * (n % 9 - 4))
        lines += [
            f'[[weights]]\nid = "w{n}"\nnominal = "{mg} mg"',
            f'[[comparisons]]\nbalance = "B1"\na = ["s{mg}"]\nb = ["w{n}"]\ncycle = "ABA"\nunit = "mg"\n'
            f"repeatability_mg = {fine}\ncycles = [{{ readings = [{mg}, {heavier}, {mg}] }}]",
        ]
    path = folder / "weights.toml"
    path.write_text("\n\n".join(lines), encoding="utf-8")
    return path


def checked(path):
    """What `jjg check --json` says, with exact decimals."""
    with redirect_stdout(io.StringIO()) as printed:
        dispatch(["check", "--json", str(path)])
    return json.loads(printed.getvalue(), parse_float=Decimal)


def values(result, item):
    return {its["subject"]: its["values"] for its in result["items"] if its["id"] == item}


def rounded(value, places):
    return f"{Decimal(value).quantize(Decimal(1).scaleb(-places), ROUND_HALF_EVEN) + 0:f}"


def with_u(value, uncertainty):
    """U to two significant digits, rounded up, and the value to the same place."""
    u = Decimal(uncertainty)
    u = u.quantize(Decimal(1).scaleb(u.adjusted() - 1), ROUND_UP)
    places = 1 - u.adjusted()
    return rounded(value, places), rounded(u, places)


def pages_of(pdf):
    """The text of each page, with single spaces."""
    return [" ".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(pdf)).pages]


def printed(path, lab_folder, kind, **options):
    return pages_of(render(open_session(path), open_lab(lab_folder), kind, Options(**options)))


def _plain(text):
    return re.sub(r"\s", "", unicodedata.normalize("NFKC", text)).replace("−", "-")


def has(page, *words):
    """Whether the words follow one another on the page, however they are spaced or broken."""
    return _plain("".join(words)) in _plain(page)
