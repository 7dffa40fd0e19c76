"""Register-level models of the four chips, for MicroPython and CPython alike.

They start as after power-on, and take rate, range and FIFO mode from their registers as the data sheets say.
`signal(t)` gives deg/s, g and microtesla at true time t.
"""

import struct


def counts(values, per_unit, most=32767):
    return [max(-most - 1, min(most, round(value * per_unit))) for value in values]


class Model:
    """A `patient` chip keeps what does not fit until there is room, so that a busy test machine causes no overrun."""

    depth = 32

    def __init__(self, signal, clock, pace=1.0, patient=False):
        self.signal, self.clock, self.pace, self.patient = signal, clock, pace, patient
        self.power_on()

    def power_on(self):
        self.registers, self.fifo, self.due, self.latest = bytearray(128), [], self.clock(), bytes(12)
        for register, value in self.defaults().items():
            self.registers[register] = value

    def catch_up(self):
        rate, now = self.rate(), self.clock()
        while rate and self.due <= now and not (self.patient and len(self.fifo) >= self.depth - 5):
            self.latest = self.sample(self.signal(self.due))
            self.due += self.pace / rate
            if self.queues():
                self.fifo = (self.fifo + [self.latest])[-self.depth :]
        if not rate:
            self.due = now

    def take(self):
        return self.fifo.pop(0) if self.fifo else self.latest

    def write(self, register, value):
        self.catch_up()
        self.registers[register] = value
        if not self.queues():
            self.fifo = []

    def plain(self, register, count):
        return bytes(self.registers[register : register + count])


class Adxl345(Model):
    def defaults(self):
        return {0x00: 0xE5, 0x2C: 0x0A}

    def rate(self):
        return 3200 / 2 ** (15 - (self.registers[0x2C] & 15)) if self.registers[0x2D] & 8 else 0

    def queues(self):
        return self.registers[0x38] >> 6 == 2

    def sample(self, values):
        span, full_resolution = self.registers[0x31] & 3, self.registers[0x31] & 8
        scale, most = (256, (512 << span) - 1) if full_resolution else (256 >> span, 511)
        return struct.pack("<3h", *counts(values[3:6], scale, most))

    def read(self, register, count):
        if register == 0x39:
            self.catch_up()
            return bytes([len(self.fifo)])
        # Any read of the data takes one entry, however few of its bytes are read.
        return self.take()[register - 0x32 :][:count] if 0x32 <= register <= 0x37 else self.plain(register, count)


class L3g4200d(Model):
    def defaults(self):
        return {0x0F: 0xD3, 0x20: 0x07}

    def rate(self):
        return 100 << (self.registers[0x20] >> 6) if self.registers[0x20] & 15 == 15 else 0

    def queues(self):
        return self.registers[0x24] & 0x40 and self.registers[0x2E] >> 5 == 2

    def sample(self, values):
        return struct.pack("<3h", *counts(values[:3], 1 / (0.00875, 0.0175, 0.07, 0.07)[self.registers[0x23] >> 4 & 3]))

    def read(self, register, count):
        if register == 0x2F:
            self.catch_up()
            return bytes([0x5F if len(self.fifo) == 32 else len(self.fifo) or 0x20])
        if register == 0xA8:
            return b"".join(self.take() for _ in range(count // 6))
        # Without bit 7 the address does not count up.
        return self.latest[:1] * count if register == 0x28 else self.plain(register, 1) * count


class Hmc5883l(Model):
    def defaults(self):
        return {0x00: 0x10, 0x01: 0x20, 0x02: 0x01, 0x0A: 0x48, 0x0B: 0x34, 0x0C: 0x33}

    def rate(self):
        return (0.75, 1.5, 3, 7.5, 15, 30, 75)[self.registers[0x00] >> 2 & 7] if self.registers[0x02] & 3 == 0 else 0

    def queues(self):
        return False

    def sample(self, values):
        per_gauss = (1370, 1090, 820, 660, 440, 390, 330, 230)[self.registers[0x01] >> 5]
        x, y, z = counts(values[6:9], per_gauss / 100, 2047)
        return struct.pack(">3h", x, z, y)

    def read(self, register, count):
        self.catch_up()
        return self.latest[:count] if register == 0x03 else self.plain(register, count)


class Mpu6050(Model):
    depth = 86

    def defaults(self):
        return {0x75: 0x68, 0x6B: 0x40}

    def rate(self):
        base = 8000 if self.registers[0x1A] & 7 in (0, 7) else 1000
        return 0 if self.registers[0x6B] & 0x40 else base / (1 + self.registers[0x19])

    def queues(self):
        return self.registers[0x6A] & 0x40 and self.registers[0x23] == 0x78

    def sample(self, values):
        acc = counts(values[3:6], 16384 >> (self.registers[0x1C] >> 3 & 3))
        return struct.pack(">6h", *(acc + counts(values[:3], (131, 65.5, 32.8, 16.4)[self.registers[0x1B] >> 3 & 3])))

    def read(self, register, count):
        if register == 0x72:
            self.catch_up()
            return struct.pack(">H", min(1024, 12 * len(self.fifo)))
        if register == 0x74:
            # A full FIFO has lost the first bytes of its oldest sample.
            torn = 8 if len(self.fifo) == self.depth else 0
            return (b"".join(self.take() for _ in range(count // 12)) + bytes(12))[torn : torn + count]
        return self.plain(register, count)


class Bus:
    def __init__(self, board, signal, clock, pace=1.0, patient=False):
        kinds = {"GY-80": {0x53: Adxl345, 0x69: L3g4200d, 0x1E: Hmc5883l}, "MPU-6050": {0x68: Mpu6050}, "none": {}}
        self.chips = {
            address: kind(signal, clock, pace * (0.97 if kind is Adxl345 else 1), patient)
            for address, kind in kinds[board].items()
        }

    def _chip(self, address):
        if address not in self.chips:
            raise OSError(19)
        return self.chips[address]

    def readfrom_mem(self, address, register, count):
        return self._chip(address).read(register, count)

    def writeto_mem(self, address, register, data):
        self._chip(address).write(register, data[0])
