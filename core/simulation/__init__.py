"""Rigid bodies with known truth, and the signals that sensors on them would record."""
