"""Short questions about a log."""

from collections.abc import Sequence

from PyQt6.QtWidgets import QWidget

from app.window.widgets import Choice, Number, Question, form, label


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
