"""Errors meant for the user. The command line prints them with no traceback."""

import errno
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from difflib import get_close_matches

MOST_PROBLEMS_SHOWN = 200


@dataclass(frozen=True)
class Problem:
    """One thing wrong with an input. `cell` is `D7`, `Sheet!D7`, or empty for the whole file."""

    file: str
    cell: str
    cause: str
    cause_zh: str = ""
    """For a Chinese report, should the cell be quarantined. Empty if there is no translation."""

    def __str__(self) -> str:
        place = describe_place(self.file, self.cell)
        return f"{place}: {self.cause}" if place else self.cause


def describe_place(file: str, cell: str) -> str:
    sheet, _, address = cell.rpartition("!")
    parts = [file, sheet and f"sheet {sheet}", address and f"cell {address}"]
    return ", ".join(part for part in parts if part)


class GridgrowthError(Exception):
    """Base of every error that gridgrowth raises on purpose."""

    exit_code = 1


class InputError(GridgrowthError, ValueError):
    """Input was refused. Trying again will not help until it is corrected."""

    def __init__(self, problems: Sequence[Problem], remedy: str = "") -> None:
        super().__init__(problems, remedy)
        self.problems = list(problems)
        self.remedy = remedy

    def __str__(self) -> str:
        lines = [str(problem) for problem in self.problems[:MOST_PROBLEMS_SHOWN]]
        if hidden := len(self.problems) - len(lines):
            lines.append(f"... and {hidden} more.")
        return "\n".join([*lines, self.remedy]).rstrip()


def refusal(file: str, cause: str, remedy: str = "", cell: str = "") -> InputError:
    """An InputError with a single problem."""
    return InputError([Problem(file, cell, cause)], remedy)


class UsageError(GridgrowthError, ValueError):
    """A command or function was called with a wrong option."""

    exit_code = 2


class EnvironmentFault(GridgrowthError):
    """The machine is in the way: a full disk, a missing permission, a server that is down."""

    exit_code = 3

    @classmethod
    def of(cls, error: OSError) -> "EnvironmentFault":
        full = error.errno in (errno.ENOSPC, errno.EFBIG, errno.EDQUOT)
        remedy = "Free some disk space" if full else "Check the path and its permissions"
        place = f"{error.filename}: " if error.filename else ""
        return cls(f"{place}{error.strerror or error}.\nNothing was lost. {remedy}, and run again.")


class BusyError(EnvironmentFault):
    """Another program holds a file. This is the one error worth retrying."""


def choices_hint(given: str, choices: Iterable[str]) -> str:
    """The sentence that follows a wrong choice: the nearest right one, then all of them."""
    known = list(choices)
    nearest = get_close_matches(given, known, n=1)
    guess = f"Did you mean {nearest[0]}? " if nearest else ""
    return f"{guess}Choose from: {', '.join(known)}."
