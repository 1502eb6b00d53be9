"""What the package raises and warns of."""

import enum


class Status(enum.IntEnum):
    """The kinds of error. These are the codes of drlqr_status in the C library."""

    UNKNOWN_COMMAND = 1
    UNKNOWN_OPTION = 2
    BAD_VALUE = 3
    BAD_USAGE = 4
    BAD_INSTANCE = 5
    FAILED = 6
    NOT_FOUND = 7


class Error(Exception):
    """Bad input, or an output that could not be written. An undecided answer is no error."""

    def __init__(self, message: str, status: Status = Status.BAD_VALUE) -> None:
        super().__init__(message)
        self.status = status


class ReadingWarning(UserWarning):
    """An instance was read, but perhaps not as it was meant."""
