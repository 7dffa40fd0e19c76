"""Short questions to the user."""

from collections.abc import Sequence
from datetime import date

from PyQt6.QtWidgets import QLineEdit, QPlainTextEdit, QWidget

from app.window.layouts import form
from app.window.widgets import Choice, Number, Question, label
from core.settings import Details


class RateDialog(Question):
    """Starts empty: a rate that the file does not give is never assumed."""

    def __init__(self, parent: QWidget, reason: str) -> None:
        super().__init__(parent, "Sample rate")
        self.rate = Number(0, 20000, 2, " Hz")
        self.rate.setSpecialValueText(" ")
        self.lay_out(
            label(f"{reason}. Enter the rate that the sensor was set to."), form({"Sample rate (Hz)": self.rate})
        )
        self.rate.setFocus()
        self.rate.selectAll()

    def objection(self) -> str:
        return "" if self.rate.value() >= 1 else "Enter the sample rate."


class SensorsDialog(Question):
    """Which of a file's sensors sat on which segment."""

    def __init__(
        self, parent: QWidget, name: str, sensors: Sequence[str], segments: Sequence[str], optional: bool
    ) -> None:
        super().__init__(parent, "Choose the sensors")
        options: dict[int | None, str] = {
            None: "From another file" if optional else "Choose…",
            **dict(enumerate(sensors)),
        }
        self.choices = [Choice(options) for _ in segments]
        self.lay_out(
            label(f"{name} holds {len(sensors)} sensors. Which was where?"),
            form(dict(zip(segments, self.choices, strict=True))),
        )

    def objection(self) -> str:
        chosen = [choice.value for choice in self.choices if choice.value is not None]
        return (
            "Choose a sensor."
            if not chosen
            else "Choose each sensor only once."
            if len(set(chosen)) < len(chosen)
            else ""
        )


class DetailsDialog(Question):
    """What the report and the saved measurement say about the person. With a `paper`, its size is asked too."""

    def __init__(self, parent: QWidget, details: Details, paper: str | None) -> None:
        super().__init__(parent, "Report" if paper else "Details")
        self.subject, self.date, self.notes = (
            QLineEdit(details.subject),
            QLineEdit(details.date),
            QPlainTextEdit(details.notes),
        )
        self.date.setPlaceholderText(f"When it was recorded, such as {date.today()}")
        self.notes.setTabChangesFocus(True)
        self.side, self.paper = (
            Choice({"": "Not given", "left": "Left", "right": "Right"}),
            Choice({"a4": "A4", "letter": "Letter"}),
        )
        self.side.select(details.side)
        self.paper.select(paper)
        fields: dict[str, QWidget] = {
            "Subject ID": self.subject,
            "Side": self.side,
            "Date": self.date,
            "Notes": self.notes,
        }
        self.lay_out(form(fields | ({"Paper": self.paper} if paper else {})))
        self.setMinimumWidth(500)

    @property
    def details(self) -> Details:
        return Details(
            subject=self.subject.text().strip(),
            side=self.side.value,
            date=self.date.text().strip(),
            notes=self.notes.toPlainText(),
        )
