"""The charts of a measurement."""

import numpy as np

from app.charts.model import Chart, Curve, Figure
from core.angle import JointAngle
from core.arrays import Series, Span
from core.measurement import Measurement


def doubtful_spans(angle: JointAngle) -> tuple[Span, ...]:
    first, last = angle.time_s[[0, -1]]
    spans = (span for finding in angle.findings if finding.severity != "note" for span in finding.spans)
    return tuple((start, end) for start, end in spans if end >= first and start <= last)


def caption(measurement: Measurement) -> str:
    angle = measurement.angle
    doubts = " ".join(finding.sentence for finding in angle.findings if finding.severity != "note")
    simulated = "Simulated data. " if any(log.is_simulated for log in measurement.recordings) else ""
    definition = angle.definition[0].upper() + angle.definition[1:]
    return f"{simulated}{definition}. Gonia {measurement.version}. Quality: {angle.quality}. {doubts}".strip()


def angle_chart(angle: JointAngle) -> Chart:
    others = angle.others_deg
    curves = [
        Curve(angle.time_s, values, name.capitalize(), index + 1, "thin")
        for index, (name, values) in enumerate(others.items())
    ]
    curves.append(Curve(angle.time_s, angle.angle_deg, angle.method.capitalize() if others else ""))
    return Chart(x_label="Time (s)", y_label=f"{angle.name} (°)", curves=tuple(curves), doubtful=doubtful_spans(angle))


def velocity_chart(angle: JointAngle) -> Chart:
    curve = Curve(angle.time_s, angle.velocity_deg_s, style="thin")
    return Chart(x_label="Time (s)", y_label="Angular velocity (°/s)", curves=(curve,), doubtful=doubtful_spans(angle))


def convergence_chart(errors: Series) -> Chart:
    steps = np.arange(len(errors), dtype=float)
    curves = Curve(steps, errors), Curve(steps, errors, style="dots")
    return Chart(title="Gauss-Newton axis fit", x_label="Iteration", y_label="RMS error (weighted)", curves=curves)


def angle_figure(measurement: Measurement, with_velocity: bool = False) -> Figure:
    angle = measurement.angle
    charts = [angle_chart(angle), *([velocity_chart(angle)] if with_velocity else [])]
    if angle.axis_fit_errors is not None:
        charts.append(convergence_chart(angle.axis_fit_errors))
    return Figure(tuple(charts), caption(measurement))
