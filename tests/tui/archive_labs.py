"""The laboratory that the tests of the archive's commands and screens share."""

from datetime import date, timedelta

from tests.sessions.archive.labs import BASE, with_check_weight, write, write_lab

TODAY = date.today()


def small_lab(folder):
    """A weight that gains 100 mg a year and is due in about ten days; one that failed; a broken file."""
    soon = {"valid_until": TODAY + timedelta(5)}
    write_lab(
        folder,
        standards=[BASE["standards"][0] | soon],
        balances=[BASE["balances"][0] | {"valid_until": date(2060, 1, 1)}],
    )
    for n in range(5):
        day = TODAY - timedelta(355 + round(365.25 * (4 - n)))
        write(folder, f"y{n}", day, 100 * n, with_check_weight(n % 2), client="华东制药厂")
    write(folder, "bad", TODAY, 900, serial="F-1", client="[b]\x1b[31mLtd")
    (folder / "sessions" / "torn.toml").write_text("format = ")
    return folder
