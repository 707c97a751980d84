"""The exceptions that the engine raises on purpose."""

from collections.abc import Iterable

_SHOWN = 25


class StdnError(ValueError):
    """Something that the user can mend. The message is plain text, fit to show as it is."""


class InputError(StdnError):
    """A file, a network or an option breaks a rule. `problems` lists every breach that was found."""

    def __init__(self, problems: str | Iterable[str]) -> None:
        self.problems = (problems,) if isinstance(problems, str) else tuple(problems)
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
