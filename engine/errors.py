"""The exceptions that the engine raises on purpose."""

from collections.abc import Callable, Iterable

from engine.notes import Choices, Note, offer

_SHOWN, _SHOWN_CHOICES = 25, 4


class StdnError(ValueError):
    """Something that the user can mend. The message is plain text, fit to show as it is."""


class InputError(StdnError):
    """A file, a network or an option breaks a rule.

    Attributes:
        problems: the message of every breach that was found.
        details: the same breaches as data, with their kinds, places and rows.
        questions: those of the details that one of a few values of an option settles.
    """

    def __init__(self, problems: str | Note | Iterable[str | Note]) -> None:
        given = (problems,) if isinstance(problems, str | Note) else problems
        self.details = tuple(
            one if isinstance(one, Note) else Note("invalid", one, "problem") for one in given
        )
        self.problems = tuple(problem.message for problem in self.details)
        self.questions = tuple(problem for problem in self.details if "choices" in problem.values)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return self.text(_with_argument)

    def text(self, word: Callable[[Note], str] = str) -> str:
        """Internal: all the problems in one text. `word` may add the remedy in a front end's own terms."""
        if len(self.details) == 1:
            return word(self.details[0])
        lines = [f"{len(self.details)} problems:", *(f"- {word(one)}" for one in self.details[:_SHOWN])]
        if len(self.details) > _SHOWN:
            lines.append(f"- and {len(self.details) - _SHOWN} more")
        return "\n".join(lines)


def _with_argument(problem: Note) -> str:
    """The message, and the Python argument that settles it."""
    if "option" not in problem.values:
        return problem.message
    option = problem.values["option"]
    if not problem.choices:
        return f"{problem.message} The option is {option}."
    answers = " or ".join(
        f"{option}={value!r}" + f" ({label})" * (label not in repr(value))
        for value, label, option in problem.choices[:_SHOWN_CHOICES]
    )
    return f"{problem.message} Load it with the option {answers}."


def question(
    kind: str, message: str, option: str, choices: Choices, place: str = "", **values: object
) -> InputError:
    """The error to raise when the input has several readings with different answers.

    Args:
        message: the cause and the question. It names no flag: each front end words the remedy.
        option: the field of `TableOptions` or `RoadModel` that settles it.
        choices: each value that the option may take with its label, the likeliest first.
    """
    return InputError(Note(kind, message, "problem", place, values=offer(option, choices) | values))


class NoRouteError(StdnError):
    """No route is sure to get from the origin to the destination within the horizon."""


class UndecidedError(StdnError):
    """`latest_departure` was cut short at this `departure`. It had ruled out all later ones."""

    def __init__(self, message: str, departure: int = 0) -> None:
        super().__init__(message)
        self.departure = departure
