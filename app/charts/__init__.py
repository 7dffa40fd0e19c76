"""Charts described as data and drawn with QPainter, the same on screen and in PNG, SVG and PDF."""
