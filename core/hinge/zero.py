"""Where the angle is zero, and which way is flexion."""

from dataclasses import dataclass, replace

import numpy as np

from core.arrays import Array, Indices, Series, Span
from core.errors import InputError
from core.findings import Finding
from core.hinge.calibration import Calibration
from core.motion.linkage import relative_rotations
from core.motion.shared import SharedMotion
from core.rotations import across, unit
from core.settings import Settings
from core.signals import lengths, runs, within, wrapped

# Quiet standing sways at under 0.15 rad/s; shifting one's weight is a little more.
_STILL_RATE = 0.2
_STILL_S = 0.5
# A lever arm leaves its segment's long axis by up to about 30 deg, because the sensor sits on the surface.
_LEVER_SLACK = np.radians(42)
# A healthy joint goes up to about this far beyond relaxed standing.
_OVEREXTENSION = np.radians(8)
_DELIBERATE_S = 1.5
_CLEARLY_STRAIGHTER = np.radians(15)


@dataclass(frozen=True)
class _Pose:
    """`tilt` is the larger of the segments' angles from the vertical, `bend` that between the lever arms' lines."""

    span: Span
    angle: float
    tilt: float
    bend: float


def coarse_angle(shared: SharedMotion, heading: Series, calibration: Calibration) -> Series:
    return centred(calibration.twist(relative_rotations(shared, heading)), np.flatnonzero(np.diff(shared.piece)) + 1)


def centred(angle: Series, breaks: Indices) -> Series:
    """Unwrapped between the breaks, with each part on the turn nearest to the mean direction."""
    middle = np.angle(np.mean(np.exp(1j * angle[:: max(1, len(angle) // 5000)])))
    parts = [np.unwrap(part) for part in np.split(angle, breaks) if len(part)]
    return np.concatenate(
        [part - 2 * np.pi * np.round((np.median(part[::5]) - middle) / (2 * np.pi)) for part in parts]
    )


def find_zero(shared: SharedMotion, heading: Series, calibration: Calibration) -> Calibration:
    """Zero is the straightest pose that is held, and flexion the larger excursion from it.

    Without such a pose, zero is the most extended one, which is only right if the limb did straighten.
    """
    angle, tilt, bend = _postures(shared, heading, calibration)
    low, high = np.percentile(angle, [0.5, 99.5])
    poses = _held_poses(shared, angle, tilt, bend)
    upright = [pose for pose in poses if pose.tilt < _LEVER_SLACK]
    for straight in (upright, [pose for pose in poses if abs(pose.bend) < _LEVER_SLACK]):
        if not straight:
            continue
        typical = min(straight, key=lambda pose: pose.tilt if straight is upright else abs(pose.bend)).angle
        sign = 1 if high - typical >= typical - low else -1
        pose = _straightest(straight, sign)
        # Lever arms can be so far off that sitting passes for upright; the other end of the movement then is more so.
        crooked, own = (tilt, pose.tilt) if straight is upright else (np.abs(bend), abs(pose.bend))
        if high - low > _LEVER_SLACK and _at_the_far_end(crooked, sign * angle) < own - _CLEARLY_STRAIGHTER:
            continue
        beyond = float(np.percentile(sign * (pose.angle - angle), 97))
        if beyond < _OVEREXTENSION:
            message = (
                f"The {'upright' if straight is upright else 'straightest'} pose that is held counts as 0°. "
                "If the joint was not straight then, enter its true angle under Angle options."
            )
            return _with_zero(
                calibration, pose.angle, sign, Finding("zero-held-pose", "note", message, (pose.span,)), pose.span
            )
        # A mere pause need not be straight, but a deliberate stance may be, in a joint that really overextends.
        if straight is upright and np.ptp(pose.span) >= _DELIBERATE_S and calibration.joint != "hinge":
            message = (
                f"The joint extends {np.degrees(beyond):.0f}° beyond the upright pose that counts as 0°. Either it "
                "overextends, or that pose was bent: then enter its true angle under Angle options."
            )
            return _with_zero(
                calibration, pose.angle, sign, Finding("zero-doubtful", "check", message, (pose.span,)), pose.span
            )
    return _estimated_zero(calibration, angle, tilt, bend)


def upright_angle(shared: SharedMotion, heading: Series, calibration: Calibration) -> float | None:
    """What the straightest deliberate upright pose reads, in rad, if there is one."""
    poses = _held_poses(shared, *_postures(shared, heading, calibration))
    upright = [pose for pose in poses if pose.tilt < _LEVER_SLACK and np.ptp(pose.span) >= _DELIBERATE_S]
    return _straightest(upright, 1).angle if upright else None


def first_held_pose(shared: SharedMotion, heading: Series, calibration: Calibration) -> Span | None:
    return next((pose.span for pose in _held_poses(shared, *_postures(shared, heading, calibration))), None)


def uprightness(shared: SharedMotion, calibration: Calibration) -> Array:
    """(2, n): 1 where a segment hangs straight down, as the thigh and shank do in standing; -1 where it points up."""
    proximal, distal = map(unit, map(across, calibration.lever_arms, calibration.axes))
    return np.array([shared.proximal.rotation[:, 2] @ proximal, -shared.distal.rotation[:, 2] @ distal])


def _postures(shared: SharedMotion, heading: Series, calibration: Calibration) -> tuple[Series, Series, Series]:
    """The angle, tilt and bend at each instant."""
    angle = coarse_angle(shared, heading, calibration)
    if not shared.has_accelerations:
        # Without lever arms nothing tells a straight limb, so every held pose may be one.
        return angle, 1e-6 * shared.time_s, 0 * angle
    first, second = (frame.T @ arm for frame, arm in zip(calibration.frames, calibration.lever_arms, strict=True))
    bend = wrapped(angle + np.arctan2(second[1], second[0]) - np.arctan2(-first[1], -first[0]))
    up = uprightness(shared, calibration)
    # Both ways up count: the sensors may be swapped, or the arm raised.
    return angle, np.arccos(np.clip(np.maximum(up.min(axis=0), -up.max(axis=0)), -1, 1)), bend


def _at_the_far_end(values: Series, angle: Series) -> float:
    """Their median over the highest fifth of the angle's range."""
    low, high = np.percentile(angle, [2, 98])
    return float(np.median(values[angle >= high - 0.2 * (high - low)]))


def _estimated_zero(calibration: Calibration, angle: Series, tilt: Series, bend: Series) -> Calibration:
    mean_bend = float(np.angle(np.mean(np.exp(1j * bend))))
    # In gait the knee dwells near extension and peaks briefly in flexion: 0.25 or so, where cycling gives 0.5.
    low, middle, high = np.percentile(angle, [2, 50, 98])
    dwell = (middle - low) / max(high - low, 1e-9)
    like_gait = abs(dwell - 0.5) > 0.14 and np.median(tilt) < _LEVER_SLACK and abs(mean_bend) < 1.5 * _LEVER_SLACK
    # Sitting down between stands dwells too, but at the end where the limb is less upright.
    away = np.sign(0.5 - dwell) * angle
    like_gait = like_gait and _at_the_far_end(tilt, away) > _at_the_far_end(tilt, -away)
    sign = 1 if (0.5 - dwell if like_gait else mean_bend) >= 0 else -1
    message = (
        "The joint is never held straight, so the zero is an estimate: the most extended pose counts as 0°. "
        f"The range of motion is not affected{'' if like_gait else ', but check the direction'}. Record a moment with "
        "the limb straight and still, or set the zero under Angle options."
    )
    # Walking straightens the knee in every step; cycling or seated exercise does not. A machine has no natural zero.
    finding = Finding("zero-estimate", "note" if like_gait or calibration.joint == "hinge" else "check", message)
    return _with_zero(calibration, low if sign > 0 else high, sign, finding)


def overrule_zero(shared: SharedMotion, heading: Series, calibration: Calibration, settings: Settings) -> Calibration:
    """Apply the user's direction, zero range and true angle."""
    true_angle = float(np.radians(settings.zero_angle_deg))
    if settings.flip:
        calibration = calibration.flipped_about_zero_pose()
    if settings.zero_range is None and not true_angle:
        return calibration
    reading, span, findings = calibration.zero_angle, calibration.zero_span, []
    if settings.zero_range:
        held, span = (
            coarse_angle(shared, heading, calibration)[within(shared.time_s, settings.zero_range)],
            settings.zero_range,
        )
        if not len(held):
            raise InputError(f"The zero range, {span[0]:g} to {span[1]:g} s, holds no data of both sensors.")
        reading = float(np.mean(held))
        if np.std(held) > np.radians(3):
            message = (
                f"The joint moves by {np.degrees(np.ptp(held)):.0f}° in the zero range. Choose a range in which "
                f"it is still."
            )
            findings.append(Finding("zero-moving", "check", message, (span,)))
    findings.append(
        Finding(
            "zero-user",
            "note",
            f"You set the zero pose to {settings.zero_angle_deg:g}° of flexion.",
            (span,) if span else (),
        )
    )
    kept = tuple(finding for finding in calibration.findings if not finding.code.startswith("zero-"))
    calibration = calibration.zeroed_at(reading - true_angle)
    return replace(calibration, zero_source="user", zero_span=span, zero_angle=true_angle, findings=(*kept, *findings))


def _with_zero(
    calibration: Calibration, angle: float, sign: int, finding: Finding, held: Span | None = None
) -> Calibration:
    zeroed = calibration.zeroed_at(angle) if sign > 0 else calibration.zeroed_at(angle).flipped()
    findings = (*calibration.findings, finding)
    return replace(zeroed, zero_source="held pose" if held else "estimate", zero_span=held, findings=findings)


def _held_poses(shared: SharedMotion, angle: Series, tilt: Series, bend: Series) -> list[_Pose]:
    still = np.maximum(lengths(shared.proximal.gyr), lengths(shared.distal.gyr)) < _STILL_RATE
    still[1:] &= np.diff(shared.piece) == 0
    poses = []
    for start, stop in runs(still):
        # A slow movement is as quiet as a pose, so long stretches are judged in parts.
        for part in np.array_split(np.arange(start, stop), max(1, round((stop - start) / shared.rate_hz / 3))):
            if len(part) >= _STILL_S * shared.rate_hz and np.std(angle[part]) < np.radians(1.5):
                span = float(shared.time_s[part[0]]), float(shared.time_s[part[-1]])
                poses.append(_Pose(span, *(float(values[part].mean()) for values in (angle, tilt, bend))))
    return poses


def _straightest(poses: list[_Pose], sign: int) -> _Pose:
    """Of the poses within 3 deg of the straightest, the one held longest."""
    least = min(sign * pose.angle for pose in poses)
    return max(
        (pose for pose in poses if sign * pose.angle < least + np.radians(3)), key=lambda pose: np.ptp(pose.span)
    )
