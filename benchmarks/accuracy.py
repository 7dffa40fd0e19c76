"""The hinge angle against optical and encoder references, with default options."""

from itertools import groupby

import numpy as np

from benchmarks.common import Trial, publish, trials
from core import Settings, measure
from core.measurement import Measurement


def zeroed_rmse(trial: Trial, result: Measurement) -> float:
    _, estimate, truth = trial.paired(result.angle)
    return float(np.sqrt(np.mean((estimate - truth + (trial.standing_deg or 0)) ** 2)))


def cycle_errors(trial: Trial, result: Measurement) -> list[tuple[float, float]]:
    """In peak flexion, with Gonia's own zero, and in range of motion, for each cycle that the reference covers."""
    time, estimate, truth = trial.paired(result.angle)
    errors = []
    for cycle in result.cycles.included if result.cycles else ():
        inside = (time >= cycle.start_s) & (time <= cycle.end_s)
        if inside.sum() * np.median(np.diff(time)) > 0.9 * (cycle.end_s - cycle.start_s):
            own, true = estimate[inside], truth[inside] - (trial.standing_deg or 0)
            errors.append((float(own.max() - true.max()), float(np.ptp(own) - np.ptp(true))))
    return errors


def main() -> None:
    default, classic, clinical = [], [], []
    for name, members in groupby(
        sorted(trials(), key=lambda t: (t.joint != "knee", t.group)), lambda trial: trial.group
    ):
        group = list(members)
        results = [(t, measure(*t.logs(), Settings(joint=t.joint, compare_methods=True))) for t in group]
        errors = [trial.rmse(result.angle) for trial, result in results]
        zeroed = max(zeroed_rmse(*pair) for pair in results) if group[0].standing_deg is not None else "-"
        good = sum(result.quality == "good" for _, result in results)
        default.append((name, len(group), float(np.mean(errors)), max(errors), zeroed, good))
        if group[0].joint == "knee":
            each = np.array([error for pair in results for error in cycle_errors(*pair)])
            clinical.append((name, len(each), *(f"{column.mean():+.1f} ± {column.std():.1f}" for column in each.T)))
        others = np.mean(
            [[t.rmse(r.angle, values) for values in r.angle.others_deg.values()] for t, r in results], axis=0
        )
        fitted = [measure(*t.logs(), Settings(joint=t.joint, axis_fit="gauss-newton")).angle for t in group]
        classic.append(
            (name, *others.tolist(), float(np.mean([t.rmse(a) for t, a in zip(group, fitted, strict=True)])))
        )
    header = ("Recordings", "Trials", "Mean RMSE", "Worst RMSE", "Worst with Gonia's zero", "Rated good")
    publish("accuracy.md", "hinge", header, default)
    publish(
        "accuracy.md",
        "clinical",
        ("Recordings", "Cycles", "Error in peak flexion", "Error in range of motion"),
        clinical,
    )
    header = ("Recordings", "Gyroscope", "Accelerometer", "Complementary", "Kalman", "Gauss-Newton axes")
    publish("accuracy.md", "classic", header, classic)


if __name__ == "__main__":
    main()
