"""The steps at the left of the window, in the order of the work."""
