"""Runs firmware/main.py under MicroPython's Unix port, with models in place of the ESP32's own modules."""

import json
import struct
import sys
import time

from chips import Bus

with open("rig.json") as file:
    RIG = json.load(file)
SIGNALS = open("signals.bin", "rb")  # noqa: SIM115


def true_s():
    return (time.time_ns() - RIG["epoch_ns"]) / 1e9


def signal(time_s):
    SIGNALS.seek(36 * min(RIG["rows"] - 1, round(1000 * time_s)))
    return struct.unpack("<9f", SIGNALS.read(36))


class Time:
    sleep_ms = time.sleep_ms

    @staticmethod
    def ticks_us():
        return int((true_s() * RIG["clock_ratio"] - RIG["wraps_at_s"]) * 1e6) % 2**30


class Machine:
    Pin = int

    @staticmethod
    def I2C(_number, sda, scl, freq):
        assert (sda, scl, freq) == (21, 22, 400_000)
        return Bus(RIG["board"], signal, true_s, RIG["chip_pace"], patient=True)


class Wlan:
    PM_NONE = 0

    def __init__(self, _interface):
        self.joined = False

    def active(self, _on):
        pass

    def config(self, pm):
        pass

    def connect(self, name, password):
        self.joined = (name, password) == ("clinic", "not a real one")

    def isconnected(self):
        return self.joined

    def ifconfig(self):
        return ("127.0.0.1",)

    def status(self, _what):
        return -55


class Network:
    STA_IF, WLAN, hostname = 0, Wlan, str


sys.modules.update({"time": Time, "machine": Machine, "network": Network})
sys.path.append(RIG["firmware"])
__import__("main").main()
