"""What the reader's terminal can show."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Screen:
    """Its width in columns, and whether it takes colour and characters beyond ASCII."""

    width: int
    colour: bool
    unicode: bool
