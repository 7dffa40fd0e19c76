"""Sizes far beyond real use, past which a file is refused before it can exhaust the machine."""

LARGEST_FILE_BYTES = 2 * 1024**3
MOST_COLUMNS = 2000
MOST_ZIP_MEMBERS = 5000
LOWEST_RATE_HZ, HIGHEST_RATE_HZ = 1.0, 20000.0
