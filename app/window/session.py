"""What is open in the window, without Qt. A session never changes; each action gives a new one."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from core.findings import Finding
from core.settings import Settings

if TYPE_CHECKING:
    from core.hinge.calibration import Calibration
    from core.measurement import Measurement
    from core.recording import Recording
    from core.sync.pair import Alignment, SyncedPair
    from core.verdict.calibration import MovementGauge

SEGMENTS = {"knee": ("Thigh", "Shank"), "elbow": ("Upper arm", "Forearm"), "hinge": ("Proximal", "Distal")}

_SYNC_SETTINGS = {"sync", "offset_s"}
_CALIBRATION_SETTINGS = {"joint", "calibration_range", "axis_fit"}
# These name moments and poses of one recording, and mean nothing in the next.
_TRIAL_SETTINGS = ("sync", "offset_s", "calibration_range", "analysis_range", "zero_range", "zero_angle_deg", "flip")


@dataclass(frozen=True, eq=False)
class Session:
    """`measurement` is the last result, which stays on show when it is no longer `fresh`.

    `refusal` says why there is none.
    """

    logs: tuple[Recording | None, ...] = (None, None)
    settings: Settings = Settings()
    pair: SyncedPair | None = None
    gauge: MovementGauge | None = None
    calibration: Calibration | None = None
    measurement: Measurement | None = None
    fresh: bool = False
    refusal: tuple[Finding, ...] = ()

    @property
    def segments(self) -> tuple[str, ...]:
        return SEGMENTS[self.settings.joint]

    @property
    def recordings(self) -> tuple[Recording, ...]:
        return tuple(log for log in self.logs if log)

    @property
    def has_logs(self) -> bool:
        return all(self.logs)

    @property
    def result(self) -> Measurement | None:
        """The measurement, if it may be exported."""
        return self.measurement if self.fresh else None

    @property
    def alignment(self) -> Alignment | None:
        return self.pair.alignment if self.pair else self.result.alignment if self.result else None

    @property
    def zero_span(self) -> tuple[float, float] | None:
        return self.settings.zero_range or (self.calibration.zero_span if self.calibration else None)

    @property
    def input_files(self) -> list[str]:
        return [file for log in self.recordings for file in log.source.files]

    def with_logs(self, logs: tuple[Recording | None, ...]) -> Session:
        """Another trial. A stored calibration stays, since it is there to be applied to later trials."""
        return Session(logs, self._without(_TRIAL_SETTINGS), calibration=self._stored_calibration)

    def swapped(self) -> Session:
        return replace(self.with_logs(self.logs[::-1]), calibration=None)

    def with_settings(self, **changes: Any) -> Session:
        changed = {name for name, value in changes.items() if getattr(self.settings, name) != value}
        if not changed:
            return self
        session = replace(self, settings=replace(self.settings, **changes), fresh=False, refusal=())
        if changed & _SYNC_SETTINGS:
            session = replace(session, pair=None, gauge=None, calibration=self._stored_calibration)
        return replace(session, calibration=None) if changed & _CALIBRATION_SETTINGS else session

    def with_calibration(self, calibration: Calibration | None) -> Session:
        # A stored calibration has its zero and direction in it already.
        settings = self._without(("zero_range", "zero_angle_deg", "flip")) if calibration else self.settings
        return replace(self, settings=settings, calibration=calibration, fresh=False, refusal=())

    @property
    def _stored_calibration(self) -> Calibration | None:
        return self.calibration if self.calibration and self.calibration.stored else None

    def _without(self, names: tuple[str, ...]) -> Settings:
        return replace(self.settings, **{name: getattr(Settings(), name) for name in names})
