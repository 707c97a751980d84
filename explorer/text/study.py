"""Words on a study's results, for its page and its command."""

import pandas as pd

import engine
from explorer import text


def mixed_origins(instances: pd.DataFrame, remedy: str) -> str:
    """A warning if the solved instances come from another release or several kinds of machine, else ""."""
    solved = instances[instances["status"] == "solved"]
    mixed = [
        f"{column}s ({'; '.join(sorted(solved[column].unique()))})"
        for column in ("release", "machine")
        if solved[column].nunique() > 1
    ]
    if mixed:
        kinds = text.listed(mixed)
        return f"These results come from different {kinds}, so their times cannot be compared. {remedy}"
    if others := set(solved["release"]) - {engine.__version__}:
        return f"These results come from another release ({others.pop()}). {remedy}"
    return ""
