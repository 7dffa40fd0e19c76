"""What is open in the window, without Qt. A session never changes; each action gives a new one."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from core.findings import Finding
from core.settings import Details, Settings

if TYPE_CHECKING:
    from core.comparison.side_by_side import Entry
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
_CYCLE_CHOICES = ("include_cycles", "exclude_cycles")


@dataclass(frozen=True, eq=False)
class Session:
    """`measurement` is the last result, which stays on show when it is no longer `fresh`.

    `refusal` says why there is none. `saved` is the measurement as it is in `file`; `others` are those that it is
    compared with.
    """

    logs: tuple[Recording | None, ...] = (None, None)
    settings: Settings = Settings()
    pair: SyncedPair | None = None
    gauge: MovementGauge | None = None
    calibration: Calibration | None = None
    measurement: Measurement | None = None
    fresh: bool = False
    refusal: tuple[Finding, ...] = ()
    details: Details = Details()
    others: tuple[Entry, ...] = ()
    file: Path | None = None
    saved: Measurement | None = None

    @classmethod
    def of(cls, measurement: Measurement, file: Path) -> Session:
        """A reopened measurement.

        Its calibration has the user's zero and direction in it, and stays if it was a stored one.
        """
        calibration, settings = measurement.calibration, measurement.settings
        session = cls(
            measurement.recordings,
            settings,
            measurement=measurement,
            fresh=True,
            details=measurement.details,
            file=file,
            saved=measurement,
        )
        if calibration.stored:
            return replace(session, calibration=calibration.flipped_about_zero_pose() if settings.flip else calibration)
        return session

    @property
    def is_unsaved(self) -> bool:
        return self.measurement not in (None, self.saved) and not any(log.is_simulated for log in self.recordings)

    @property
    def stem(self) -> str:
        """To suggest file names from."""
        typed = " ".join(filter(None, (self.details.subject, self.details.side, self.details.date)))
        name = self.file.stem if self.file else typed or next((Path(log.name).stem for log in self.recordings), "")
        return re.sub(r"[^\w .()-]+", "-", name)

    def with_details(self, details: Details) -> Session:
        if details == self.details:
            return self
        return replace(
            self, details=details, measurement=replace(self.measurement, details=details) if self.measurement else None
        )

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
        return Session(logs, self._without(_TRIAL_SETTINGS + _CYCLE_CHOICES), calibration=self._stored_calibration)

    def swapped(self) -> Session:
        return replace(self.with_logs(self.logs[::-1]), calibration=None, details=self.details)

    def with_settings(self, **changes: Any) -> Session:
        changed = {name for name, value in changes.items() if getattr(self.settings, name) != value}
        if not changed:
            return self
        # Cycles are chosen by number, and other settings give other cycles.
        session = replace(self, settings=replace(self._without(_CYCLE_CHOICES), **changes), fresh=False, refusal=())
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
