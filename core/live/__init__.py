"""Sensors on the network: recording from them, and the angle as it happens."""
