import numpy as np

from core.simulation.leg import simulate_leg
from core.simulation.movements import MOVEMENTS


def leg(movement="walking", seed=0, seconds=20, shape=None, **options):
    rng = np.random.default_rng(seed)
    return simulate_leg(MOVEMENTS[movement](rng, **(shape or {})), seconds, rng, **options)


def error_deg(angle, truth):
    """RMS against the simulated truth, with no offset or sign removed."""
    return float(np.degrees(np.sqrt(np.nanmean((angle.flexion - truth.angle_at(angle.time_s)) ** 2))))


def codes(result, *severities):
    return {finding.code for finding in result.findings if not severities or finding.severity in severities}


def read_angle(path):
    return np.genfromtxt(path, delimiter=",", skip_header=1, usecols=(0, 1), unpack=True)


def drop_landing(data):
    """The real Xsens pair, its Visual3D file, and that file's knee flexion at 100 Hz."""
    folder = data / "formats/xsens-txt/2"
    reference = folder / "Lknee trial 271.txt"
    logs = [folder / f"MT_2020-07-10_010_{device}.txt" for device in ("00B44910", "00B4490A")]
    return logs, reference, -np.loadtxt(reference, skiprows=5)[:, 1]
