"""The pipeline's stages as steps from one session to the next. They run off the GUI thread."""

from dataclasses import replace

from app.window.session import Session
from core import pipeline
from core.verdict.calibration import MovementGauge


def synchronised(session: Session) -> Session:
    if session.pair or not session.has_logs:
        return session
    proximal, distal = session.recordings
    pair = pipeline.synchronise(proximal, distal, session.settings)
    return replace(session, pair=pair, gauge=MovementGauge(pair.shared))


def calibrated(session: Session) -> Session:
    if session.calibration or not session.pair:
        return session
    return replace(
        session, calibration=pipeline.calibrate_pair(session.pair, session.settings), fresh=False, refusal=()
    )


def measured(session: Session) -> Session:
    if not session.pair or not session.calibration:
        return session
    measurement = pipeline.measure_pair(session.pair, session.calibration, session.settings)
    return replace(session, measurement=measurement, fresh=True, refusal=())
