"""The `stdn` command. Each subcommand is a module of this package, with a function of the same name."""

import importlib
from pathlib import Path
from typing import Any, cast

import click

from explorer.cli.console import tolerate_any_text
from explorer.cli.reading import with_flag

COMMANDS = (
    "app",
    "solve",
    "batch",
    "generate",
    "convert",
    "study",
    "sweep",
)


class _BadInput(click.ClickException):
    exit_code = 2


class _Commands(click.Group):
    """Imports a command only when it is used, and starts the app if none is named."""

    def main(self, *args: Any, **options: Any) -> Any:
        tolerate_any_text()
        return super().main(*args, **options)

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        return cast("click.Command", getattr(importlib.import_module(f"{__name__}.{cmd_name}"), cmd_name))

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        first = args[0] if args else ""
        # A bare word that is no file is taken for a mistyped command.
        named = first in (*COMMANDS, "--help", "-h", "--version") or (
            first.isalpha() and not Path(first).exists()
        )
        return super().parse_args(ctx, args if named else ["app", *args])

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except BrokenPipeError:
            raise  # click ends quietly when the reader, such as `head`, has had enough
        except OSError as error:
            raise _BadInput(
                f"{error.filename}: {error.strerror}." if error.filename else str(error)
            ) from error
        except Exception as error:
            # Not at the top: the app starts to serve before the engine loads.
            from engine import InputError, StdnError

            if isinstance(error, StdnError):
                raise _BadInput(
                    error.text(with_flag) if isinstance(error, InputError) else str(error)
                ) from error
            raise


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="stdn-explorer")
def main() -> None:
    """See and choose routes when travel times are uncertain and two goals conflict.

    With no command, `stdn [FILE] [--port N] [--no-browser]` starts the app.
    """
