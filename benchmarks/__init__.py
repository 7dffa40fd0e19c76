"""Measurements of accuracy and speed. Each module prints its tables and, with --write, puts them into docs/."""
