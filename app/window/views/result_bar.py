"""What the user came for: the key figures, and the quality in words."""

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QFrame

from app.window.layouts import boxed, column, row, scrolling
from app.window.session import Session
from app.window.widgets import label, restyle
from app.wording import headline
from core.findings import QUALITY_IN_WORDS, quality_of


class ResultBar(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self.figures = [(label(role="muted", wrap=False), label(role="figure", wrap=False)) for _ in range(3)]
        self.quality, self.findings, self.scope = label(role="heading"), label(), label(role="muted", wrap=False)
        self.findings.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.findings.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        scroll = scrolling(self.findings)
        scroll.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        scroll.setAccessibleName("Findings")
        numbers = row(*(column(*labels, spacing=0) for labels in self.figures))
        numbers.setSpacing(18)
        self._numbers = boxed(column(numbers, self.scope, None, spacing=0))
        layout = row(self._numbers, column(self.quality, scroll, spacing=1), margin=8)
        layout.setSpacing(24)
        layout.setStretch(1, 1)
        self.setLayout(layout)
        self.setFixedHeight(round(7.0 * self.fontMetrics().height()))

    def refresh(self, session: Session) -> None:
        measurement = session.measurement
        findings = session.refusal or (measurement.findings if measurement else ())
        self.setVisible(bool(measurement or session.refusal))
        self._numbers.setVisible(measurement is not None)
        stale = measurement is not None and not session.fresh
        if measurement:
            figures, scope = headline(measurement)
            for (title, figure), (name, value) in zip(self.figures, figures.items(), strict=True):
                title.setText(name)
                figure.setText(value)
                restyle(figure, tone="stale" if stale else "")
            if uncertainty := measurement.angle.typical_uncertainty_deg:
                scope += f"\nSensors ±{uncertainty:.1f}°; skin movement adds a few degrees."
            else:
                scope = scope.replace(". ", ".\n")
            self.scope.setText(scope)
        quality = quality_of(findings)
        self.quality.setText("Out of date: click Calculate Angle" if stale else QUALITY_IN_WORDS[quality])
        restyle(self.quality, tone="check" if stale else quality)
        self.findings.setText(
            "" if stale else "\n".join(f"{'•' if f.severity == 'note' else '⚠'} {f.sentence}" for f in findings)
        )
