"""The sizes past which input is refused at once, before it can exhaust the machine."""

MAX_FILE_BYTES = 500 * 2**20
MAX_ROWS = 5_000_000
MAX_SERIES = 5_000
MAX_NESTING = 50
MAX_POSITIONS = 100_000
MAX_DATED_POSITIONS = 1_000_000
"""In all the snapshots of a file, each of which has the limit above."""
MAX_DRAWS = 10_000_000

MAX_MAGNITUDE = 1e50
"""Beyond this, or below its reciprocal, the powers in a variance or kurtosis overflow."""
