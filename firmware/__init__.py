"""MicroPython for the ESP32 sensor. Gonia's demo sensors run the same sampler and server under CPython."""
