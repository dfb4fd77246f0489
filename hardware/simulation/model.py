"""What a simulated instrument is measuring."""

from __future__ import annotations

import math
import random
from decimal import Decimal

from jjg.hardware.protocols.base import Display
from jjg.hardware.reading import State

ROOM = {"temperature_c": Decimal("20.3"), "humidity_pct": Decimal("51.0"), "pressure_hpa": Decimal("1011.0")}
SWING_DIVISIONS = 40
AIR_SWINGS = {"temperature_c": 0.06, "humidity_pct": 0.5, "pressure_hpa": 0.25}


class Model:
    """Noise is drawn once a loading, so a seed gives the same readings however often they are asked for."""

    def __init__(
        self,
        division: Decimal,
        noise: Decimal,
        seed: int,
        settle_s: float,
        capacity: Decimal | None,
        fall_mm_min: Decimal,
    ) -> None:
        self.division = division
        self.noise = noise
        self.settle_s = settle_s
        self.capacity = capacity
        self.fall_mm_min = fall_mm_min
        self.air = dict(ROOM)
        self._random = random.Random(seed)
        self._load = self._before = self._zero = Decimal(0)
        self._put_at: float | None = None
        self._period_s = random.uniform(9, 19)  # so that no two wander in step
        self._wanders_from: float | None = None

    def put(self, value: Decimal, now: float) -> None:
        self._before = self._load
        self._load = value + self.noise * Decimal(f"{self._random.gauss(0, 1):.4f}")
        self._put_at = now

    def zero(self) -> None:
        self._zero = self._load

    def display(self, now: float) -> Display:
        value, state = self._load - self._zero, State.STABLE
        if self._put_at is not None:
            elapsed_s = now - self._put_at
            value -= self.fall_mm_min * Decimal(elapsed_s) / 60
            if elapsed_s < self.settle_s:
                left = Decimal(1 - elapsed_s / self.settle_s)
                value += (self._before - self._load) * left**12 + SWING_DIVISIONS * self.division * left
                state = State.UNSTABLE
        if self.capacity is not None and abs(self._load) > self.capacity:
            state = State.OVERLOAD if self._load > 0 else State.UNDERLOAD
        return Display(round(value / self.division) * self.division, state, self.air)

    def wandered(self, display: Display, role: str, now: float) -> Display:
        """With a slow drift to and fro. A load on a balance is left alone, so that results stay seeded."""
        if self._wanders_from is None:
            self._wanders_from = now
        age_s = now - self._wanders_from

        def swing(size: float, period_s: float) -> Decimal:
            turn = math.tau * age_s / period_s
            return Decimal(f"{size * (0.7 * math.sin(turn) + 0.3 * math.sin(3.7 * turn)):.3f}")

        air = {name: self.air[name] + swing(size, 30 + 40 * size) for name, size in AIR_SWINGS.items()}
        divisions = {"balance": 0 if self._load else 3, "thermometer": 12}.get(role, 0)
        return Display(
            display.value + round(swing(divisions, self._period_s)) * self.division, display.state, air
        )
