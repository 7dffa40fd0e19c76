"""The pipeline's stages as steps from one session to the next. They run off the GUI thread."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

from app.window.session import Session
from core import pipeline
from core.errors import InputError
from core.measurement import Measurement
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
    return with_result(session, measurement)


def with_result(session: Session, measurement: Measurement) -> Session:
    """The details and the reference carry over from the result before."""
    measurement = replace(measurement, details=session.details)
    if (before := session.measurement) and before.reference:
        with suppress(InputError):
            measurement = measurement.with_reference(before.reference, before.reference_settings)
    return replace(session, measurement=measurement, fresh=True, refusal=())


def with_cycles(session: Session, **changes: Any) -> Session:
    settings = replace(session.settings, **changes)
    return (
        replace(session, settings=settings, measurement=session.result.with_cycles(settings))
        if session.result
        else session
    )
