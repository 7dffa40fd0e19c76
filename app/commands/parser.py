"""The commands and their options. Later releases keep all of them."""

from argparse import SUPPRESS, ArgumentParser, Namespace
from dataclasses import fields
from pathlib import Path
from typing import Any, get_args

from core.errors import InputError
from core.settings import AxisFit, Convention, Joint, Method, Settings, SyncMode
from core.version import VERSION

COMMANDS = {
    "angle": "app.commands.hinge:angle",
    "calibrate": "app.commands.hinge:calibrate_and_save",
    "self-test": "app.selftest:run",
}
_RANGE: dict[str, Any] = {"nargs": 2, "type": float, "metavar": ("FROM", "TO")}


def build_parser() -> ArgumentParser:
    parser = ArgumentParser(
        prog="gonia",
        description="Joint angles from body-worn IMUs. With no command, or with files, the window opens.",
        epilog="Exit 0: result written. 2: bad call or unreadable input. 3: readable, but no trustworthy angle.",
    )
    parser.add_argument("--version", action="version", version=f"Gonia {VERSION}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, purpose: str) -> ArgumentParser:
        # Abbreviated options would stop working when a later release adds a similar one.
        return commands.add_parser(name, help=purpose, description=purpose.capitalize() + ".", allow_abbrev=False)

    angle = command("angle", "the angle of a hinge joint, from two logs")
    _add_pair(angle, "CSV")
    _add_calibration_settings(angle)
    _add_angle_settings(angle)
    angle.add_argument("--calibration", type=Path, metavar="JSON", help="use this stored calibration")
    _add_exports(angle)

    calibrate = command("calibrate", "save a calibration for later trials with the same mounting")
    _add_pair(calibrate, "JSON")
    _add_calibration_settings(calibrate)

    command("self-test", "drive the real window through the example and every export")
    return parser


def _add_pair(parser: ArgumentParser, output: str) -> None:
    parser.add_argument("proximal", type=Path, help="log of the sensor nearer the trunk (thigh, upper arm)")
    parser.add_argument("distal", type=Path, help="log of the sensor further out (shank, forearm)")
    parser.add_argument("-o", "--output", type=Path, required=True, metavar=output)
    _add_reading(parser)
    sync = parser.add_argument_group("sync", argument_default=SUPPRESS)
    sync.add_argument("--sync", choices=[mode for mode in get_args(SyncMode) if mode != "offset"], help="default: auto")
    sync.add_argument(
        "--offset", dest="offset_s", type=float, metavar="S", help="the distal log starts this much later"
    )


def _add_reading(parser: ArgumentParser) -> None:
    reading = parser.add_argument_group("reading")
    reading.add_argument("--rate", type=float, metavar="HZ", help="sample rate of logs that do not give one")


def _add_calibration_settings(parser: ArgumentParser) -> None:
    group = parser.add_argument_group(
        "calibration; times are seconds from the proximal log's start", argument_default=SUPPRESS
    )
    group.add_argument("--joint", choices=get_args(Joint), help="default: knee")
    group.add_argument("--calibration-range", **_RANGE, help="default: what is informative in the whole recording")
    group.add_argument("--axis-fit", choices=get_args(AxisFit))
    group.add_argument("--zero-range", **_RANGE, help="a held pose of known angle")
    group.add_argument(
        "--zero-angle", dest="zero_angle_deg", type=float, metavar="DEG", help="that pose's true flexion"
    )
    group.add_argument("--flip", action="store_true", help="the joint bends the other way")


def _add_angle_settings(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("angle", argument_default=SUPPRESS)
    group.add_argument("--method", choices=get_args(Method))
    group.add_argument("--compare-methods", action="store_true", help="add the other methods' angles")
    group.add_argument("--range", dest="analysis_range", **_RANGE, help="analyse only this part")
    group.add_argument("--convention", choices=get_args(Convention), help="straight is 0 (flexion, the default) or 180")


def _add_exports(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("more exports")
    group.add_argument("--summary", type=Path, metavar="JSON", help="key figures, quality, findings and settings")
    group.add_argument("--plot", type=Path, metavar="FILE", help="the angle as .png, .svg or .pdf")
    group.add_argument("--plot-velocity", action="store_true", help="add the angular velocity to the plot")
    group.add_argument("--synced", type=Path, metavar="DIR", help="both logs on one clock")
    group.add_argument("--decimal-comma", action="store_true", help="write CSV with semicolons and decimal commas")


def settings_from(options: Namespace) -> Settings:
    given = {field.name: getattr(options, field.name) for field in fields(Settings) if hasattr(options, field.name)}
    if "offset_s" in given:
        if "sync" in given:
            raise InputError("Give either --sync or --offset, not both.")
        given["sync"] = "offset"
    values: dict[str, Any] = {name: tuple(value) if isinstance(value, list) else value for name, value in given.items()}
    return Settings(**values)
