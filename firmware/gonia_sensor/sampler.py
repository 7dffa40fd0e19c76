"""From the chips' FIFOs into the ring: averaged down to the wanted rate, numbered and stamped."""

from .boards import CHIP_HZ, Board
from .ring import Ring

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

# The ESP32's microsecond counter has 30 bits.
CLOCK_MASK = (1 << 30) - 1
_CHIP_US = 1_000_000 // CHIP_HZ
_RESTART_US = 500_000


class Sampler:
    """`overruns` counts the samples of this run that the chips dropped or never made. The numbering skips them."""

    def __init__(self, detect: "Callable[[], Board | None]", ring: Ring, ticks_us: "Callable[[], int]") -> None:
        self._detect, self._ticks_us, self.ring = detect, ticks_us, ring
        self.board: Board | None = None
        self.running, self.sequence, self.overruns = False, 0, 0
        self._every, self._summed, self._sums, self._broken = 1, 0, [0] * 9, False
        self._polled = self._heard = self._stamped = self.now()
        self._restart()

    def now(self) -> int:
        return self._ticks_us() & CLOCK_MASK

    def since(self, time_us: int) -> int:
        return (self._ticks_us() - time_us) & CLOCK_MASK

    @property
    def rate_hz(self) -> float:
        return CHIP_HZ / self._every

    def start(self, rate_hz: float) -> None:
        """At the nearest rate that divides the chips' own."""
        self._every = min(range(1, 9), key=lambda every: abs(CHIP_HZ / every - rate_hz))
        self.running, self.sequence, self.overruns, self._summed, self._broken = True, 0, 0, 0, False
        self.ring.clear()

    def poll(self) -> None:
        now = self.now()
        # The newest sample was made since the last poll, and at most one period ago.
        age, self._polled = min((now - self._polled) & CLOCK_MASK, _CHIP_US) // 2, now
        try:
            samples = self.board.drain() if self.board else []
        except OSError:
            samples = None
        if samples is None:
            self._break()
        if samples:
            self._heard = now
            for index in range(len(samples) if self.running else 0):
                self._add(samples[index], now - age - (len(samples) - 1 - index) * _CHIP_US)
        elif self.since(self._heard) > _RESTART_US:
            self._restart()

    def _break(self) -> None:
        self._summed, self._broken = 0, self.sequence > 0

    def _restart(self) -> None:
        """A chip that lost its power for a moment is silent until it is set up again."""
        self._break()
        self._heard = self.now()
        try:
            self.board = self.board or self._detect()
            if self.board:
                self.board.start()
        except OSError:
            return

    def _add(self, sample: tuple[int, ...], time_us: int) -> None:
        sums, every = self._sums, self._every
        for axis in range(9):
            sums[axis] = sample[axis] + (sums[axis] if self._summed else every // 2)
        self._summed = (self._summed + 1) % every
        if self._summed:
            return
        for axis in range(9):
            sums[axis] //= every
        stamp = (time_us - (every - 1) * _CHIP_US // 2) & CLOCK_MASK
        if self._broken:
            period = every * _CHIP_US
            missed = max(0, (((stamp - self._stamped + period) & CLOCK_MASK) + period // 2) // period - 2)
            self.sequence, self.overruns, self._broken = self.sequence + missed, self.overruns + missed, False
        self.ring.add(self.sequence, stamp, sums)
        self.sequence, self._stamped = self.sequence + 1, stamp
