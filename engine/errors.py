"""The exceptions that the engine raises on purpose."""

from collections.abc import Iterable

from engine.notes import Note

_SHOWN = 25


class StdnError(ValueError):
    """Something that the user can mend. The message is plain text, fit to show as it is."""


class InputError(StdnError):
    """A file, a network or an option breaks a rule.

    Attributes:
        problems: the message of every breach that was found.
        details: the same breaches as data, with their kinds, places and rows.
    """

    def __init__(self, problems: str | Note | Iterable[str | Note]) -> None:
        given = (problems,) if isinstance(problems, str | Note) else problems
        self.details = tuple(
            one if isinstance(one, Note) else Note("invalid", one, "problem") for one in given
        )
        self.problems = tuple(problem.message for problem in self.details)
        super().__init__(self.problems)

    def __str__(self) -> str:
        if len(self.problems) == 1:
            return self.problems[0]
        lines = [f"{len(self.problems)} problems:", *(f"- {text}" for text in self.problems[:_SHOWN])]
        if len(self.problems) > _SHOWN:
            lines.append(f"- and {len(self.problems) - _SHOWN} more")
        return "\n".join(lines)


class NoRouteError(StdnError):
    """No route is sure to get from the origin to the destination within the horizon."""


class UndecidedError(StdnError):
    """`latest_departure` was cut short at this `departure`. It had ruled out all later ones."""

    def __init__(self, message: str, departure: int = 0) -> None:
        super().__init__(message)
        self.departure = departure
