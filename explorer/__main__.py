"""`python -m explorer` is the `stdn` command."""

from explorer.cli import main

if __name__ == "__main__":
    main(prog_name="stdn")
