"""Hands-free weighing: decide from the balance's own values when a reading is to be taken.

A load counts only after the pan was seen to empty and then to rise by about the expected nominal.
The empty pan need not read zero: on a comparator tared with the load on, it reads about minus the
nominal, or underload.

A linear drift cancels only where a cycle's readings are evenly spaced, so after a quicker exchange the
reading waits until the cycle's first interval has passed.
"""

from __future__ import annotations

from decimal import Decimal
from enum import StrEnum

from jjg.hardware.reading import Reading, State, last_digit
from jjg.procedures.core.errors import JjgError

# Wide enough for a weight well out of tolerance, narrow enough to tell 1, 2 and 5 apart.
RELATIVE_TOLERANCE = Decimal("0.1")
LEAST_TOLERANCE_MG = Decimal("0.4")
LEAST_STEP_DIGITS = 50  # where the nominal is unknown
LASTING_UNDERLOAD_S = 2.0  # a shorter one may be the pan's bounce
PATIENCE_S = 60.0
LONGEST_EXCHANGE_S = 60.0  # a longer one was a break, and sets no pace


class Phase(StrEnum):
    IDLE = "idle"  # not armed
    UNLOAD = "unload"
    LOAD = "load"
    WRONG_LOAD = "wrong-load"
    SETTLING = "settling"
    UNSTABLE = "unstable"  # the set time is over; waiting for stability
    NEVER_STABLE = "never-stable"  # and has been for PATIENCE_S


def _about(value_mg: Decimal, target_mg: Decimal, load_mg: Decimal) -> bool:
    return abs(value_mg - target_mg) <= max(load_mg * RELATIVE_TOLERANCE, LEAST_TOLERANCE_MG)


class Watcher:
    """Has no thread and no clock: feed it every reading, armed or not."""

    def __init__(self, settle_s: float) -> None:
        self.settle_s = float(settle_s)
        self.phase = Phase.IDLE
        self._load_mg: Decimal | None = None
        self._top_mg: Decimal | None = None  # the reading of the load that has yet to come off
        self._step_mg: Decimal | None = None  # and its size
        self._taken_mg: Decimal | None = None  # the last reading taken, while its load stays on
        self._from_zero = False  # loads have been seen to read their nominal
        self._interrupted = False
        self._counts = False  # the load on the pan may be taken without an unloading
        self._loaded_at: float | None = None
        self._cycle: object = None
        self._taken_at: float | None = None  # in this cycle
        self._interval_s = 0.0
        self._forget_unloading()

    def _forget_unloading(self) -> None:
        self._emptied = False
        self._empty_mg: Decimal | None = None
        self._empty_is_firm = False
        self._underload_at: float | None = None
        self._risen = False

    def expect(self, load_mg: Decimal | None, *, already_on: bool = False, cycle: object = None) -> None:
        """Arm for the next load. With `already_on`, the load now on the pan counts.

        Loads with an equal `cycle` are taken at even intervals.
        """
        if cycle is None or cycle != self._cycle or already_on:
            self._cycle, self._taken_at, self._interval_s = cycle, None, 0.0
        if self._risen:
            self._forget_unloading()
        self._load_mg = load_mg
        self._counts = already_on and not self._interrupted and not self._emptied
        self._loaded_at = None
        self.phase = Phase.SETTLING if self._counts else Phase.LOAD if self._emptied else Phase.UNLOAD

    def interrupt(self) -> None:
        """The link was lost: whatever is on the pan must come off before anything is taken."""
        self._forget_unloading()
        self._interrupted = True
        self._taken_at = None
        self._counts = False
        self._loaded_at = None
        self._show(Phase.UNLOAD)

    def remaining_s(self, now: float) -> float:
        return max(0.0, self._due_at(now) - now)

    def _due_at(self, now: float) -> float:
        settled_at = (now if self._loaded_at is None else self._loaded_at) + self.settle_s
        return settled_at if self._taken_at is None else max(settled_at, self._taken_at + self._interval_s)

    def _keep_pace(self, at: float) -> None:
        if self._taken_at is not None and not self._interval_s:
            interval_s = at - self._taken_at
            self._interval_s = interval_s if interval_s <= self.settle_s + LONGEST_EXCHANGE_S else 0.0
        self._taken_at = at

    def see(self, reading: Reading, at: float) -> bool:
        """`feed` for a reading in any state. A busy or faulty balance says nothing about its pan."""
        if reading.state is State.UNDERLOAD:
            return self.feed(None, False, at)
        if reading.state is State.UNSTABLE and reading.value is None:
            self._loaded_at = None  # anything may be happening on the pan, so the wait begins again
        try:
            return self.feed(reading.in_unit("mg"), reading.state is State.STABLE, at)
        except JjgError:
            return False

    def feed(self, value_mg: Decimal | None, stable: bool, at: float) -> bool:
        """Whether this reading is to be taken. None stands for underload, and for nothing else."""
        if value_mg is None or self._is_empty(value_mg, stable):
            self._note_empty(value_mg, stable, at)
            return False
        if not self._emptied and not self._counts:
            self._note_load(value_mg, stable)
            return False
        self._risen = True
        if not self._fits(value_mg):
            self._loaded_at = None
            self._show(Phase.WRONG_LOAD if stable and not self._counts else Phase.LOAD)
            return False
        return self._wait(value_mg, stable, at)

    def _show(self, phase: Phase) -> None:
        if self.phase is not Phase.IDLE:
            self.phase = phase

    def _half_load_mg(self, value_mg: Decimal) -> Decimal:
        if self._load_mg is not None:
            return self._load_mg / 2
        return max(LEAST_STEP_DIGITS * last_digit(value_mg), (self._step_mg or Decimal(0)) / 100)

    def _is_empty(self, value_mg: Decimal, stable: bool) -> bool:
        half_mg = self._half_load_mg(value_mg)
        if not self._emptied:
            if self._top_mg is None:
                return value_mg < half_mg
            return value_mg < self._top_mg - (self._step_mg / 2 if self._step_mg else half_mg)
        if self._empty_mg is None:  # only underload so far
            return (abs(value_mg) < half_mg and not self._may_be_tared()) or value_mg <= -half_mg
        if abs(value_mg) < half_mg and not self._may_be_tared():
            return True
        return value_mg < self._empty_mg + half_mg

    def _may_be_tared(self) -> bool:
        """Whether a reading of about zero can be a load, and not the empty pan after a bounce."""
        tared_before = self._top_mg is not None and not self._from_zero
        underload_only = self._empty_mg is None and not self._from_zero
        return self._empty_is_firm or tared_before or underload_only

    def _note_empty(self, value_mg: Decimal | None, stable: bool, at: float) -> None:
        if value_mg is None:
            self._underload_at = at if self._underload_at is None else self._underload_at
            if at - self._underload_at >= LASTING_UNDERLOAD_S or not self._from_zero:
                self._empty_mg, self._empty_is_firm = None, True
        else:
            self._underload_at = None
            # A level seen at rest never rises: that would be the first pieces of a group going on.
            lower = self._empty_mg is None or value_mg < self._empty_mg
            at_rest = self._empty_is_firm and self._empty_mg is not None
            if (stable and lower) if at_rest else (stable or lower):
                self._empty_mg, self._empty_is_firm = value_mg, stable
        self._emptied, self._taken_mg = True, None
        self._risen = self._counts = self._interrupted = False
        self._loaded_at = None
        self._show(Phase.LOAD)

    def _note_load(self, value_mg: Decimal, stable: bool) -> None:
        if stable and (self._top_mg is None or value_mg > self._top_mg):
            self._top_mg = value_mg
            if self._load_mg is not None and _about(value_mg, self._load_mg, self._load_mg):
                self._from_zero = True

    def _fits(self, value_mg: Decimal) -> bool:
        load_mg = self._load_mg
        if load_mg is not None and self._counts and self._taken_mg is not None and self._step_mg:
            # What is expected beyond the last load, such as a sensitivity weight, must be seen to go on.
            added_mg = load_mg - self._step_mg
            if added_mg:
                return abs(value_mg - self._taken_mg - added_mg) <= min(abs(added_mg), load_mg) / 2
            return _about(value_mg, self._taken_mg, load_mg)
        if load_mg is None or _about(value_mg, load_mg, load_mg):
            return True
        if self._counts:
            return False
        if self._empty_mg is None:
            return _about(value_mg, Decimal(0), load_mg)
        if not self._empty_is_firm and self._top_mg is not None and not self._from_zero:
            # The pan was never at rest, so the last load gives the level of the empty pan.
            return _about(value_mg, self._top_mg - (self._step_mg or load_mg) + load_mg, load_mg)
        return _about(value_mg, self._empty_mg + load_mg, load_mg)

    def _wait(self, value_mg: Decimal, stable: bool, at: float) -> bool:
        if self._loaded_at is None:
            self._loaded_at = at
        overdue_s = at - self._due_at(at)
        if overdue_s < 0:
            self._show(Phase.SETTLING)
        elif not stable:
            self._show(Phase.UNSTABLE if overdue_s < PATIENCE_S else Phase.NEVER_STABLE)
        elif self.phase is not Phase.IDLE:
            self._take(value_mg)
            self._keep_pace(at)
            return True
        return False

    def _take(self, value_mg: Decimal) -> None:
        if self._load_mg is not None:
            self._step_mg = self._load_mg
        elif not self._counts:
            self._step_mg = abs(value_mg - (self._empty_mg or 0))
        self._from_zero = bool(self._step_mg) and value_mg > (self._step_mg or 0) / 2
        self._top_mg = self._taken_mg = value_mg
        self._counts = False
        self._loaded_at = None
        self._forget_unloading()
        self.phase = Phase.IDLE
