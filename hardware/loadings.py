"""A balance's repeatability from one weight put on several times."""

from __future__ import annotations

from contextlib import suppress
from decimal import ROUND_UP, Decimal
from statistics import stdev

from jjg.calc.rounding import to_significant
from jjg.hardware.handsfree import LEAST_STEP_DIGITS, Phase, Watcher
from jjg.hardware.reading import Reading, Sample, State, last_digit
from jjg.hardware.units import convert
from jjg.procedures.core.errors import JjgError
from jjg.procedures.core.text import Text

USUAL_NUMBER = 10


def _is_at(reading: Reading, value: Decimal) -> bool:
    if reading.state is not State.STABLE or reading.value is None:
        return False
    return abs(reading.value - value) <= LEAST_STEP_DIGITS * last_digit(value)


class Loadings:
    """Each is taken hands-free once the pan has emptied and the load has settled, or else on request."""

    def __init__(self, settle_s: float, wanted: int = USUAL_NUMBER) -> None:
        self.wanted = wanted
        self.taken: list[Sample] = []
        self.asked_at: float | None = None
        self._still_on: Decimal | None = None
        self.watcher = Watcher(settle_s)
        self.watcher.expect(None)

    @property
    def is_complete(self) -> bool:
        return len(self.taken) >= self.wanted

    def ask(self, now: float) -> None:
        """For the next stable value. A load that stays on the pan, or an empty pan, is no loading."""
        if self._still_on is not None:
            raise JjgError(
                Text(
                    "秤盘自上次取数后未动过；请重新加载",
                    "The pan has not moved since the last one; load it again",
                )
            )
        if self.watcher.phase is Phase.LOAD and self.taken:
            raise JjgError(Text("秤盘是空的；请放上砝码", "The pan is empty; put the weight on"))
        self.asked_at = now

    def see(self, sample: Sample) -> bool:
        """Whether it was taken."""
        reading = sample.reading
        if self._still_on is not None and not _is_at(reading, self._still_on):
            self._still_on = None
        with suppress(JjgError):
            is_settled = self.watcher.see(reading, sample.at)
            is_asked = sample.printed or (self.asked_at is not None and sample.asked_at >= self.asked_at)
            if is_settled or (is_asked and reading.state is State.STABLE):
                reading.in_unit("mg")
                if not is_settled:  # a new watcher, which has seen the load and must see it come off
                    self.watcher = Watcher(self.watcher.settle_s)
                    self.watcher.see(reading, sample.at)
                self.watcher.expect(None)
                self.asked_at, self._still_on = None, reading.value
                if not self.is_complete:
                    self.taken.append(sample)
                    return True
        return False

    @property
    def values_mg(self) -> list[Decimal]:
        return [sample.reading.in_unit("mg") for sample in self.taken]

    @property
    def s_mg(self) -> Decimal | None:
        """The sample standard deviation to two digits, rounded up.

        Equal readings show only that it is below the division d, so it is never less than d/√12.
        """
        if len(self.taken) < 2:
            return None
        last = self.taken[-1].reading
        assert last.value is not None
        division_mg = convert(last_digit(last.value), last.unit, "mg")
        return to_significant(max(stdev(self.values_mg), division_mg / Decimal(12).sqrt()), 2, ROUND_UP)
