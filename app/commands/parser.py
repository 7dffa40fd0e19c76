"""The commands and their options. Later releases keep all of them."""

from argparse import SUPPRESS, ArgumentParser, Namespace
from pathlib import Path
from typing import Any, get_args

from core.errors import InputError
from core.formats.units import ACC_UNITS, GYR_UNITS, TIME_UNITS
from core.settings import AxisFit, Convention, Joint, Method, Settings, SyncMode
from core.version import VERSION
from core.versioned import fields_from

COMMANDS = {
    "angle": "app.commands.hinge:angle",
    "calibrate": "app.commands.hinge:calibrate_and_save",
    "convert": "app.commands.logs:convert",
    "info": "app.commands.logs:info",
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

    convert = command("convert", "write a log's sensors as plain logs")
    _add_log(convert)
    convert.add_argument("-o", "--output", type=Path, required=True, metavar="DIR")
    convert.add_argument("--save-profile", type=Path, metavar="JSON", help="keep the reading options as a profile")

    _add_log(command("info", "say what a log was recognised as, and why"))

    command("self-test", "drive the real window through the example and every export")
    return parser


def _add_pair(parser: ArgumentParser, output: str) -> None:
    parser.add_argument("proximal", type=Path, help="log of the sensor nearer the trunk (thigh, upper arm)")
    parser.add_argument("distal", type=Path, help="log of the sensor further out (shank, forearm)")
    parser.add_argument("-o", "--output", type=Path, required=True, metavar=output)
    parser.add_argument(
        "--sensors", nargs=2, metavar=("PROXIMAL", "DISTAL"), help="of files with several: names, or numbers from 1"
    )
    _add_reading(parser)
    sync = parser.add_argument_group("sync", argument_default=SUPPRESS)
    sync.add_argument("--sync", choices=[mode for mode in get_args(SyncMode) if mode != "offset"], help="default: auto")
    sync.add_argument(
        "--offset", dest="offset_s", type=float, metavar="S", help="the distal log starts this much later"
    )


def _add_log(parser: ArgumentParser) -> None:
    parser.add_argument("log", type=Path)
    _add_reading(parser)
    parser.add_argument("--sensor", metavar="NAME", help="of a file with several: a name, or a number from 1")


def _add_reading(parser: ArgumentParser) -> None:
    parser.add_argument("--rate", type=float, metavar="HZ", help="sample rate of logs that do not give one")
    group = parser.add_argument_group(
        "tables that Gonia does not know; columns count from 1", argument_default=SUPPRESS
    )
    group.add_argument(
        "--profile", type=Path, default=None, metavar="JSON", help="saved answers; options override them"
    )
    for signal in ("gyr", "acc", "mag"):
        group.add_argument(f"--{signal}-columns", nargs=3, type=int, metavar=("X", "Y", "Z"))
    group.add_argument("--time-column", type=int, metavar="N", help="0 for none")
    for signal, units in (("gyr", GYR_UNITS), ("acc", ACC_UNITS), ("time", TIME_UNITS)):
        group.add_argument(f"--{signal}-unit", choices=list(units))
    for signal in ("gyr", "acc"):
        group.add_argument(f"--{signal}-scale", type=float, metavar="SIZE", help="of one raw count, in that unit")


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
    given = fields_from(vars(options), Settings)
    if "offset_s" in given:
        if "sync" in given:
            raise InputError("Give either --sync or --offset, not both.")
        given["sync"] = "offset"
    return Settings(**given)
