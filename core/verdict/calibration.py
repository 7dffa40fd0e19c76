"""Whether the movement could give a calibration, and whether the joint is a hinge."""

from typing import Literal

import numpy as np

from core.arrays import Series, Span
from core.findings import Finding
from core.hinge.calibration import Calibration
from core.hinge.zero import uprightness
from core.motion.agreement import CHANCE_AGREEMENT, agreement, energies
from core.motion.linkage import Linkage
from core.motion.shared import SharedMotion
from core.recording import Recording
from core.signals import within

# Standing sways a segment by about 1 deg.
_SWAY = np.radians(2.5)
# The axis is found from how the joint turns about it, against 2 to 5 deg of skin movement about the others. An SD of
# 7 deg is a range of about 20 deg.
LITTLE_JOINT_MOVEMENT = np.radians(7)
NO_JOINT_MOVEMENT = np.radians(2.5)
# A knee's twist and its skin part the axes by up to 6 deg RMS. The first singular values 0.98 and 0.96 are these angles.
_LOOSE_HINGE, _NO_HINGE = np.radians(11.5), np.radians(16)
# Accelerometer errors alone can give this mismatch, in m/s².
_SENSOR_ERROR = 0.5

Sufficiency = Literal["no movement", "little joint movement", "enough"]


def limb_movement(shared: SharedMotion) -> float:
    """About the SD, in rad, of the orientation of the sensor that turned more. Drift in heading does not count."""
    moving = shared.activity > 0.12
    if moving.sum() < 1.5 * shared.rate_hz:
        return 0.0
    means = (np.average(side.rotation, axis=0, weights=shared.weight) for side in (shared.proximal, shared.distal))
    return float(np.arccos(min(1.0, *(np.linalg.svd(mean, compute_uv=False)[2] for mean in means))))


def sufficiency(shared: SharedMotion, angle: Series, span: Span | None) -> Sufficiency:
    """Quick enough to follow a range while it is dragged. `angle` is a rough joint angle at the instants of `shared`."""
    inside = within(shared.time_s, span)
    if np.sum(shared.activity[inside] > 0.12) < 3 * shared.rate_hz:
        return "no movement"
    mean = np.average(angle[inside], weights=shared.weight[inside])
    spread = np.sqrt(np.average((angle[inside] - mean) ** 2, weights=shared.weight[inside]))
    return "enough" if spread >= LITTLE_JOINT_MOVEMENT else "little joint movement"


def same_log_findings(proximal: Recording, distal: Recording) -> list[Finding]:
    if proximal.gyr.shape == distal.gyr.shape and np.allclose(proximal.gyr, distal.gyr, rtol=0, atol=1e-5) and proximal.gyr.any():
        return [Finding("same-log", "unusable", "Both logs hold the same data. Open one log for each of the two sensors.")]
    return []


def movement_findings(motion: SharedMotion, span: Span) -> list[Finding]:
    if limb_movement(motion) < _SWAY:
        message = "The limb hardly moves in the calibration range. Choose a range with movement, or record the joint bending."
        return [Finding("no-movement", "unusable", message, (span,))]
    if np.sum(motion.activity > 0.12) < 3 * motion.rate_hz:
        message = "The calibration range holds less than 3 s of movement, so the axis is uncertain. Choose a longer range."
        return [Finding("little-movement", "check", message, (span,))]
    return []


def relatedness_findings(motion: SharedMotion, linkage: Linkage) -> list[Finding]:
    mismatch = np.sqrt(np.average(energies(motion, linkage)[0], weights=motion.weight))
    if agreement(motion, linkage) < CHANCE_AGREEMENT and mismatch > _SENSOR_ERROR:
        message = (
            "The two sensors do not move as parts of one limb. The logs may be from different recordings or different "
            "limbs, be wrongly aligned, or have different sample rates than they say."
        )
        return [Finding("unrelated-logs", "unusable", message)]
    return []


def hinge_findings(hinge_error: float, joint_movement: float) -> list[Finding]:
    if hinge_error > _LOOSE_HINGE or hinge_error > max(0.6 * joint_movement, np.radians(4)):
        message = (
            f"The joint does not move like a hinge: it turns {np.degrees(hinge_error):.0f}° RMS about other axes. Avoid "
            "twisting, check that the sensors are firm, or choose a joint with three angles."
        )
        return [Finding("not-a-hinge", "unusable" if hinge_error > _NO_HINGE else "check", message)]
    return []


def joint_movement_findings(joint_movement: float, span: Span) -> list[Finding]:
    if joint_movement >= LITTLE_JOINT_MOVEMENT:
        return []
    message = "The joint hardly bends in the calibration range, so its axis cannot be told. Choose a range in which it bends by 20° or more."
    return [Finding("little-joint-movement", "unusable" if joint_movement < NO_JOINT_MOVEMENT else "check", message, (span,))]


def order_findings(shared: SharedMotion, calibration: Calibration) -> list[Finding]:
    """Legs and arms mostly hang down: the proximal sensor is above the joint and the distal one below."""
    if calibration.joint != "hinge" and np.average(uprightness(shared, calibration).mean(axis=0), weights=shared.weight) < -0.4:
        message = (
            "The proximal sensor is below the joint and the distal one above it. Unless the limb was held up, the logs are "
            "the wrong way round: click Swap sensors. The angle is the same either way, but gait events are not."
        )
        return [Finding("swapped", "check", message)]
    return []
