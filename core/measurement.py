"""A finished analysis: what went in and what came out. Every export is made from one of these."""

from dataclasses import dataclass

from core.angle import JointAngle
from core.findings import Finding, Quality
from core.hinge.calibration import Calibration
from core.recording import Recording
from core.settings import Settings
from core.sync.pair import Alignment
from core.version import VERSION


@dataclass(frozen=True, eq=False, kw_only=True)
class Measurement:
    """`recordings` run from proximal to distal. `version` is that of the Gonia which calculated it."""

    recordings: tuple[Recording, ...]
    settings: Settings
    alignment: Alignment
    calibration: Calibration
    angle: JointAngle
    version: str = VERSION

    @property
    def quality(self) -> Quality:
        return self.angle.quality

    @property
    def findings(self) -> tuple[Finding, ...]:
        return self.angle.findings

    @property
    def input_files(self) -> list[str]:
        return [file for recording in self.recordings for file in recording.source.files]
