"""The exceptions and the warning. The native module raises them by name."""


class Error(Exception):
    """The base of suftree's own exceptions.

    What the system refuses is an `OSError`, such as `FileNotFoundError`, and too little memory is a
    `MemoryError`.
    """


class InputError(Error, ValueError):
    """A file or a sequence cannot be read or indexed as asked."""


class QueryError(Error, ValueError):
    """A pattern, a query or a position does not fit the index."""


class UnknownRecordError(Error, KeyError):
    """The index has no record of this name."""

    def __str__(self) -> str:
        return Exception.__str__(self)


class IndexFileError(Error):
    """The file is not an index, needs a later version of suftree, or is damaged."""


class DamagedIndexError(IndexFileError):
    """The index is damaged or cut short. `section` names the damaged section, if there is one."""

    def __init__(self, message: str, section: str | None = None) -> None:
        super().__init__(message)
        self.section = section


class InputWarning(UserWarning):
    """Something was guessed or repaired while a file was read, such as a repeated name."""
