"""Everything that the user can choose. The window and the command line run the same pipeline from this."""

import math
from dataclasses import dataclass, fields
from typing import Any, Literal, TypeAlias, get_args, get_origin

from core.errors import InputError

Joint: TypeAlias = Literal["knee", "elbow", "hinge"]
SyncMode: TypeAlias = Literal["auto", "clock", "tap", "movement", "offset"]
AxisFit: TypeAlias = Literal["default", "gauss-newton"]
Method: TypeAlias = Literal["default", "gyroscope", "accelerometer", "complementary", "kalman"]
Convention: TypeAlias = Literal["flexion", "included"]
Range: TypeAlias = tuple[float, float] | None


@dataclass(frozen=True, kw_only=True)
class Settings:
    """Ranges are (start, end) in seconds from the proximal log's first sample; None leaves the choice to Gonia.

    offset_s: with `sync="offset"`, how much later than the proximal log the distal one starts.
    compare_methods: also calculate every other method, to show beside the chosen one.
    zero_range, zero_angle_deg: a held pose and its true flexion. The angle alone applies to the pose that Gonia finds.
    flip: the joint bends the other way than Gonia finds.
    convention: `flexion` (straight is 0) or `included` (straight is 180).
    """

    joint: Joint = "knee"
    sync: SyncMode = "auto"
    offset_s: float = 0.0
    calibration_range: Range = None
    axis_fit: AxisFit = "default"
    method: Method = "default"
    compare_methods: bool = False
    analysis_range: Range = None
    zero_range: Range = None
    zero_angle_deg: float = 0.0
    flip: bool = False
    convention: Convention = "flexion"

    def __post_init__(self) -> None:
        check_fields(self)


def check_fields(settings: Any) -> None:
    """Refuse an unknown choice, a number that is not finite, or a range that ends before it starts."""
    for field in fields(settings):
        value, name = getattr(settings, field.name), field.name.replace("_", " ")
        if get_origin(field.type) is Literal and value not in get_args(field.type):
            raise InputError(f"The {name} must be one of {', '.join(get_args(field.type))}, not {value!r}.")
        if isinstance(value, float) and not math.isfinite(value):
            raise InputError(f"The {name} must be a finite number.")
        if (
            field.type == Range
            and value is not None
            and not (len(value) == 2 and -math.inf < value[0] < value[1] < math.inf)
        ):
            raise InputError(f"The {name} must be two times, and end after it starts.")
