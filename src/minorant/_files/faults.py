"""What can be wrong with a file. `read` adds the file's name and raises a plain ValueError."""


class Fault(Exception):
    """Text that cannot be read."""

    def __init__(self, line: int, cause: str) -> None:
        super().__init__(line, cause)
        self.line = line
        self.cause = cause


class NotLinear(Fault):
    """Well-formed content that is no part of a linear program."""

    def __init__(self, line: int, content: str) -> None:
        super().__init__(line, f"{content} cannot be read: minorant solves linear programs only")


def quoted(text: str) -> str:
    """Text from a file, short and safe to print."""
    return repr(text if len(text) <= 60 else text[:57] + "...")
