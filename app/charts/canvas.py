"""Drawing in points, so that text and lines keep their proportions on every device."""

from PyQt6.QtCore import QRectF, Qt
from PyQt6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPen

from app.charts.colours import LIGHT, Colours

Align = Qt.AlignmentFlag
LEFT, CENTRE, RIGHT = (side | Align.AlignVCenter for side in (Align.AlignLeft, Align.AlignHCenter, Align.AlignRight))
# Fonts come in whole pixels, so text is set this much larger and scaled down.
_FINE = 10
_WRAPPED = int(Align.AlignLeft | Align.AlignTop) | int(Qt.TextFlag.TextWordWrap)


def translucent(colour: str, opacity: float) -> QColor:
    shade = QColor(colour)
    shade.setAlphaF(opacity)
    return shade


class Canvas:
    """All text is drawn as it stands: nothing that a user typed is taken for markup."""

    def __init__(self, painter: QPainter, colours: Colours = LIGHT, text_size: float = 8.5) -> None:
        self.painter, self.colours, self.text_size = painter, colours, text_size
        painter.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.TextAntialiasing)

    def pen(self, colour: str | QColor, width: float, dashed: bool = False) -> None:
        style = Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine
        self.painter.setPen(QPen(QColor(colour), width, style, Qt.PenCapStyle.FlatCap, Qt.PenJoinStyle.RoundJoin))
        self.painter.setBrush(Qt.BrushStyle.NoBrush)

    def width_of(self, text: str, size: float = 1.0, bold: bool = False) -> float:
        return QFontMetricsF(self._font(size, bold)).horizontalAdvance(text) / _FINE

    def height_of(self, text: str, width: float, size: float = 1.0) -> float:
        box = QFontMetricsF(self._font(size, False)).boundingRect(QRectF(0, 0, width * _FINE, 1e6), _WRAPPED, text)
        return box.height() / _FINE if text else 0.0

    def text(
        self, box: QRectF, text: str, align: Align = LEFT, size: float = 1.0, bold: bool = False, colour: str = ""
    ) -> None:
        """One line, shortened if it does not fit. `size` is relative to the canvas's text size."""
        font = self._font(size, bold)
        fitted = QFontMetricsF(font).elidedText(text, Qt.TextElideMode.ElideMiddle, box.width() * _FINE + 2)
        self._draw(
            box, int(align) | int(Qt.TextFlag.TextDontClip) | int(Qt.TextFlag.TextSingleLine), fitted, font, colour
        )

    def paragraph(self, box: QRectF, text: str, size: float = 1.0, colour: str = "") -> float:
        """Wrapped text from the top of the box; returns its height."""
        self._draw(box, _WRAPPED | int(Qt.TextFlag.TextDontClip), text, self._font(size, False), colour)
        return self.height_of(text, box.width(), size)

    def _font(self, size: float, bold: bool) -> QFont:
        font = QFont()
        font.setPixelSize(round(self.text_size * size * _FINE))
        font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
        # A ligature would keep a search of the PDF from finding "flexion".
        font.setFeature(QFont.Tag.fromString("liga") or QFont.Tag(), 0)
        font.setBold(bold)
        return font

    def _draw(self, box: QRectF, flags: int, text: str, font: QFont, colour: str) -> None:
        self.painter.save()
        self.painter.translate(box.topLeft())
        self.painter.scale(1 / _FINE, 1 / _FINE)
        self.painter.setFont(font)
        self.painter.setPen(QColor(colour or self.colours.ink))
        self.painter.drawText(QRectF(0, 0, box.width() * _FINE, box.height() * _FINE), flags, text)
        self.painter.restore()
