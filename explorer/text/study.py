"""Words on a study's results, for its page and its command."""

import pandas as pd

from explorer import text


def mixed_origins(instances: pd.DataFrame) -> str:
    """A warning if the solved instances come from several releases or kinds of machine, and else ""."""
    solved = instances[instances["status"] == "solved"]
    mixed = [
        f"{column}s ({'; '.join(sorted(solved[column].unique()))})"
        for column in ("release", "machine")
        if solved[column].nunique() > 1
    ]
    if not mixed:
        return ""
    return (
        f"These results come from different {text.listed(mixed)}, so their times cannot be compared. "
        'To solve them all again, run "stdn study --fresh".'
    )
