"""The window and the command line. They call `core` and compute nothing."""
