"""Step 3: the calibration."""

import math

from app.window.desk import Desk
from app.window.exporting import Exporter
from app.window.opening import Opener
from app.window.session import Session
from app.window.steps.step import Step, whole_span
from app.window.widgets import Choice, Fold, RangeEditor, button, column, form, row
from core.findings import quality_of

FITS = {"default": "Default", "gauss-newton": "Classic (Gauss-Newton)"}


class CalibrateStep(Step):
    def __init__(self, desk: Desk, opener: Opener, exporter: Exporter) -> None:
        super().__init__(desk, 3, "Calibrate")
        self.calibrate = button("Calibrate", desk.calibrate, "Find the joint's axis from the movement (F5)", "main")
        self.range = RangeEditor("Calibration range")
        self.range.edited.connect(lambda span: desk.change(calibration_range=span))
        self.fit = Choice(FITS, lambda fit: desk.change(axis_fit=fit))
        self.save = button(
            "Save…", exporter.calibration, "Keep this calibration for later trials with the same mounting"
        )
        self.load = button("Load…", opener.choose_calibration, "Use a calibration from an earlier trial")
        self.options = Fold(
            "Calibration options",
            column(form({"Range": self.range, "Axis fit": self.fit}), row(None, self.load, self.save)),
        )
        self.lay_out(self.options, beside=self.calibrate)

    def refresh(self, session: Session) -> None:
        calibration = session.calibration or (session.result.calibration if session.result else None)
        for widget in (self.calibrate, self.range, self.fit):
            widget.setEnabled(session.has_logs)
        self.save.setEnabled(session.calibration is not None and session.has_logs)
        self.range.show_range(session.settings.calibration_range, whole_span(session))
        self.fit.select(session.settings.axis_fit)
        if calibration is None:
            tone = "unusable" if session.refusal else "stale" if session.measurement else ""
            self.say("Finds the joint's axis from the movement.", tone)
        elif calibration.stored:
            self.say("A stored calibration is in use. Calibrate makes a new one.", quality_of(calibration.findings))
        else:
            start, end = calibration.span
            within = math.ceil(math.degrees(calibration.axis_uncertainty))
            self.say(
                f"Axis found to within {within}°, from {start:.1f} to {end:.1f} s.", quality_of(calibration.findings)
            )
