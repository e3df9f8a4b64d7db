"""What the user decides about discovery."""

DEFAULT_TOP = 10_000
