"""The stages in order. The window runs them one at a time, the command line all at once."""

from dataclasses import replace

from core.findings import worst_first
from core.hinge.angle import hinge_angle
from core.hinge.calibrate import calibration_from, calibration_motion, fit_hinge
from core.hinge.calibration import Calibration
from core.hinge.zero import overrule_zero
from core.measurement import Measurement
from core.motion.linkage import follow
from core.motion.track import track_of
from core.progress import report
from core.recording import Recording
from core.settings import Settings
from core.sync.align import align
from core.sync.pair import SyncedPair


def synchronise(proximal: Recording, distal: Recording, settings: Settings) -> SyncedPair:
    report("Finding the sensors' orientation")
    return align(track_of(proximal), track_of(distal), settings)


def calibrate_pair(pair: SyncedPair, settings: Settings) -> Calibration:
    motion = calibration_motion(pair, settings)
    return calibration_from(pair, motion, fit_hinge(motion), settings)


def measure_pair(pair: SyncedPair, calibration: Calibration, settings: Settings) -> Measurement:
    report("Calculating the angle")
    linkage = follow(pair.shared, calibration.geometry)
    calibration = overrule_zero(pair.shared, linkage.heading, calibration, settings)
    angle = hinge_angle(pair, calibration, linkage.heading, settings)
    angle = replace(angle, findings=worst_first((*angle.findings, *calibration.findings, *pair.findings)))
    recordings = pair.proximal.recording, pair.distal.recording
    return Measurement(
        recordings=recordings, settings=settings, alignment=pair.alignment, calibration=calibration, angle=angle
    )


def measure(
    proximal: Recording, distal: Recording, settings: Settings | None = None, *, calibration: Calibration | None = None
) -> Measurement:
    """From two logs to the joint angle. Without a `calibration`, one is made from the logs themselves."""
    settings = settings or Settings()
    pair = synchronise(proximal, distal, settings)
    return measure_pair(pair, calibration or calibrate_pair(pair, settings), settings)


def calibrate(proximal: Recording, distal: Recording, settings: Settings | None = None) -> Calibration:
    """A calibration to apply to later trials with the same mounting, the user's zero and direction included."""
    settings = settings or Settings()
    pair = synchronise(proximal, distal, settings)
    return keepable(pair, calibrate_pair(pair, settings), settings)


def keepable(pair: SyncedPair, calibration: Calibration, settings: Settings) -> Calibration:
    """With the user's zero and direction, and with every doubt about the recording that it was made from."""
    calibration = overrule_zero(pair.shared, follow(pair.shared, calibration.geometry).heading, calibration, settings)
    doubts = () if calibration.stored else (finding for finding in pair.findings if finding.severity != "note")
    return replace(calibration, findings=worst_first((*calibration.findings, *doubts)))
