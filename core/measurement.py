"""A finished analysis: what went in and what came out. Every export is made from one of these."""

import math
from dataclasses import dataclass, replace

from core.angle import JointAngle
from core.comparison.agreement import Comparison, compare
from core.comparison.reference import Reference
from core.comparison.side_by_side import Entry
from core.cycles.cycles import Cycles
from core.cycles.detect import find_cycles
from core.findings import Finding, Quality
from core.hinge.calibration import Calibration
from core.recording import Recording
from core.settings import Details, ReferenceSettings, Settings
from core.sync.pair import Alignment
from core.version import VERSION


@dataclass(frozen=True, eq=False, kw_only=True)
class Measurement:
    """`recordings` run from proximal to distal, as they were read.

    `version` is that of the Gonia which calculated it.
    """

    recordings: tuple[Recording, ...]
    settings: Settings
    alignment: Alignment
    calibration: Calibration
    angle: JointAngle
    cycles: Cycles | None = None
    reference: Reference | None = None
    reference_settings: ReferenceSettings = ReferenceSettings()
    comparison: Comparison | None = None
    details: Details = Details()
    version: str = VERSION

    @property
    def quality(self) -> Quality:
        return self.angle.quality

    @property
    def findings(self) -> tuple[Finding, ...]:
        return self.angle.findings

    @property
    def input_files(self) -> list[str]:
        reference = [self.reference.file] if self.reference and self.reference.file else []
        return [*(file for recording in self.recordings for file in recording.source.files), *reference]

    @property
    def zero_sentence(self) -> str:
        calibration = self.calibration
        if calibration.zero_source == "user":
            return f"The examiner set the reference pose to {math.degrees(calibration.zero_angle):.0f}° of flexion."
        if calibration.zero_source == "estimate":
            return "No straight pose was held, so the most extended one counts as straight."
        return "The straightest pose that was held counts as straight."

    def entry(self, fallback_label: str) -> Entry:
        details = self.details
        return Entry(
            " ".join(filter(None, (details.subject, details.side, details.date))) or fallback_label,
            self.angle,
            self.cycles,
        )

    def with_cycles(self, settings: Settings) -> "Measurement":
        """`settings` may differ only in what concerns cycles."""
        return replace(self, settings=settings, cycles=find_cycles(self.angle, settings))

    def with_reference(
        self, reference: Reference | None, settings: ReferenceSettings = ReferenceSettings()
    ) -> "Measurement":
        comparison = (
            compare(self.angle, reference, settings, self.settings.joint, self.details.side) if reference else None
        )
        return replace(self, reference=reference, reference_settings=settings, comparison=comparison)
