"""Everything but the start-up. Imports are relative, and only of what MicroPython and CPython both have."""
