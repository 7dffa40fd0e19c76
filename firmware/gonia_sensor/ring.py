"""The latest samples, in memory that is allocated once, laid out as they are sent."""

import struct

# Sequence number, microseconds, and nine signed counts.
RECORD, RECORD_BYTES = "<II9h", 26


class Ring:
    """A position counts the records written since `clear`. Sequence numbers differ from it after an overrun."""

    def __init__(self, size: int) -> None:
        self.size, self.written = size, 0
        self._memory = memoryview(bytearray(size * RECORD_BYTES))

    def clear(self) -> None:
        self.written = 0

    @property
    def oldest(self) -> int:
        return max(0, self.written - self.size)

    def add(self, sequence: int, time_us: int, counts: list[int]) -> None:
        struct.pack_into(RECORD, self._memory, self.written % self.size * RECORD_BYTES, sequence, time_us, *counts)
        self.written += 1

    def position_of(self, sequence: int) -> int:
        """Of the first record still held whose number is at least this."""
        low, high = self.oldest, self.written
        while low < high:
            middle = (low + high) // 2
            if struct.unpack_from("<I", self._memory, middle % self.size * RECORD_BYTES)[0] < sequence:
                low = middle + 1
            else:
                high = middle
        return low

    def records(self, position: int, most: int) -> memoryview:
        """As many as lie side by side."""
        first = position % self.size
        return self._memory[
            first * RECORD_BYTES : (first + min(most, self.written - position, self.size - first)) * RECORD_BYTES
        ]
