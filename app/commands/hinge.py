"""`gonia angle` and `gonia calibrate`."""

from argparse import Namespace

from app.charts.model import figure_format
from app.commands.common import check_targets, read_pair, say, say_findings
from app.commands.parser import settings_from
from core.errors import NoAngle
from core.export.angle_table import verdict_notes, write_csv
from core.export.plain_log import write_synchronised
from core.export.summary import refusal_summary, write_json, write_summary
from core.pipeline import calibrate, calibrate_pair, measure_pair, synchronise
from core.storage.calibration_file import load_calibration, save_calibration


def angle(options: Namespace) -> None:
    settings, logs = settings_from(options), read_pair(options)
    stored = load_calibration(options.calibration) if options.calibration else None
    check_targets((options.output, options.summary, options.plot), logs, options.calibration, options.profile)
    if options.plot:
        figure_format(options.plot)
    try:
        pair = synchronise(*logs, settings)
        measurement = measure_pair(pair, stored or calibrate_pair(pair, settings), settings)
    except NoAngle as refusal:
        if options.summary:
            write_json(refusal_summary(refusal.findings, logs, settings), options.summary)
        raise
    write_csv(measurement, options.output, decimal_comma=options.decimal_comma)
    if options.summary:
        write_summary(measurement, options.summary)
    if options.synced:
        write_synchronised(pair, options.synced, measurement.quality, verdict_notes(measurement))
    if options.plot:
        from app.charts.figures import angle_figure
        from app.charts.output import save_figure

        save_figure(angle_figure(measurement, options.plot_velocity), options.plot)
    result = measurement.angle
    say_findings(measurement.findings)
    say(
        f"{result.name}: peak flexion {result.peak_flexion_deg:.1f}°, peak extension {result.peak_extension_deg:.1f}°, "
        f"range {result.range_deg:.1f}°. Quality: {result.quality}."
    )


def calibrate_and_save(options: Namespace) -> None:
    settings, logs = settings_from(options), read_pair(options)
    check_targets([options.output], logs, options.profile)
    calibration = calibrate(*logs, settings)
    save_calibration(calibration, options.output)
    say_findings(calibration.findings)
