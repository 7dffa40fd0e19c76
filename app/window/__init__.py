"""The window. What it imports at start-up must not load SciPy, pandas or pyqtgraph; those follow once it shows."""
