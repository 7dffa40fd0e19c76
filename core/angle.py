"""A joint angle over time, whichever way it was measured."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from core.arrays import Array, Series
from core.errors import InputError
from core.findings import Finding, Quality, quality_of
from core.settings import Convention


@dataclass(frozen=True, eq=False, kw_only=True)
class JointAngle:
    """Evenly sampled (N,) series, NaN in long gaps. Time counts from the proximal log's first sample.

    flexion: rad, 0 when straight, whatever the `convention` in which it is shown. velocity: of flexion, rad/s.
    uncertainty: rad, half the width of the band that should hold 95 % of the method's own error.
    others: further named angles in rad: other methods' if this `is_hinge`, else the limb's other angles.
    axis_fit_errors: the error per iteration of the classic axis fit, where methods are compared.
    distal_rate: rad/s, the distal segment's turning about the axis, forward swing positive; it tells gait events.
    facing: rad, the axis's bearing, from any start; it tells turns.
    proximal_tilt: rad, the proximal segment's forward lean from hanging straight down, for drawing the limb.
    """

    name: str
    method: str
    time_s: Series
    flexion: Series
    velocity: Series
    convention: Convention = "flexion"
    uncertainty: Series | None = None
    others: Mapping[str, Series] = field(default_factory=dict)
    axis_fit_errors: Series | None = None
    distal_rate: Series | None = None
    facing: Series | None = None
    proximal_tilt: Series | None = None
    is_hinge: bool = True
    findings: tuple[Finding, ...] = ()

    def led_by(self, name: str) -> "JointAngle":
        """With another of a limb's angles in front."""
        angles = dict(
            sorted(
                {**({self.name: self.flexion} if self.name else {}), **self.others}.items(),
                key=lambda entry: entry[0].split()[0],
            )
        )
        wanted = next(
            (known for known in angles if known.lower() == name.lower().replace("_", " ").replace("-", " ")), None
        )
        if self.is_hinge or wanted is None or np.isfinite(angles[wanted]).sum() < 3:
            raise InputError(f"There is no angle {name!r} with values; there are: {', '.join(angles).lower()}.")
        values = angles.pop(wanted)
        return replace(
            self,
            name=wanted,
            flexion=values,
            velocity=np.nan_to_num(np.gradient(values, self.time_s)) + 0 * values,
            others=angles,
        )

    @property
    def label(self) -> str:
        """What tells this curve from those beside it."""
        return self.method.capitalize() if self.is_hinge else self.name

    @property
    def companions_deg(self) -> dict[str, Series]:
        """The curves to show beside this one: the other methods, or the same joint's other angles."""
        shown = (
            entry for entry in self.others_deg.items() if self.is_hinge or entry[0].split()[0] == self.name.split()[0]
        )
        return {name.capitalize(): values for name, values in shown}

    @property
    def quality(self) -> Quality:
        return quality_of(self.findings)

    @property
    def definition(self) -> str:
        if not self.is_hinge:
            return f"{self.name.lower()}; {self.method}"
        return f"{self.name.lower()} (straight = {180 if self.convention == 'included' else 0}°), {self.method} method"

    @cached_property
    def typical_uncertainty_deg(self) -> float | None:
        return None if self.uncertainty is None else float(np.degrees(np.nanmedian(self.uncertainty)))

    @property
    def rate_hz(self) -> float:
        return float((len(self.time_s) - 1) / (self.time_s[-1] - self.time_s[0]))

    def shown_deg(self, flexion: Array | float) -> Array:
        """Flexion in rad, as degrees in the chosen convention."""
        return np.asarray(180 - np.degrees(flexion) if self.convention == "included" else np.degrees(flexion))

    @property
    def angle_deg(self) -> Series:
        return self.shown_deg(self.flexion)

    @property
    def velocity_deg_s(self) -> Series:
        return np.degrees(-self.velocity if self.convention == "included" else self.velocity)

    @property
    def others_deg(self) -> dict[str, Series]:
        """Other estimates of the same angle follow its convention."""
        return {name: self.shown_deg(values) for name, values in self.others.items()}

    @property
    def differences_deg(self) -> dict[str, float]:
        """RMS between this angle and each of the others."""
        squares = {name: np.nanmean((values - self.flexion) ** 2) for name, values in self.others.items()}
        return {name: float(np.degrees(np.sqrt(square))) for name, square in squares.items()}

    @property
    def peak_flexion_deg(self) -> float:
        return float(self.shown_deg(np.nanmax(self.flexion)))

    @property
    def peak_extension_deg(self) -> float:
        """The angle at its straightest; as flexion, a negative value is hyperextension."""
        return float(self.shown_deg(np.nanmin(self.flexion)))

    @property
    def range_deg(self) -> float:
        return abs(self.peak_flexion_deg - self.peak_extension_deg)

    @property
    def peak_velocity_deg_s(self) -> float:
        return float(np.degrees(np.nanmax(np.abs(self.velocity))))

    @property
    def figures(self) -> dict[str, float]:
        """Of the whole range."""
        return {
            "peak_flexion_deg": self.peak_flexion_deg,
            "peak_extension_deg": self.peak_extension_deg,
            "rom_deg": self.range_deg,
            "peak_velocity_deg_s": self.peak_velocity_deg_s,
        }

    @property
    def extremes_deg(self) -> dict[str, tuple[float, float]]:
        """The least and the greatest value of this angle and of each other."""
        every = sorted({self.name: self.angle_deg, **self.others_deg}.items(), key=lambda entry: entry[0].split()[0])
        return {
            name: (float(np.nanmin(values)), float(np.nanmax(values)))
            for name, values in every
            if np.isfinite(values).any()
        }
