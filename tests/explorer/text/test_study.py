import pandas as pd
import pytest

import engine
from explorer.text.study import mixed_origins


@pytest.mark.parametrize(
    ("releases", "words"),
    [
        ([engine.__version__] * 2, ""),
        ([], ""),
        (["0.0.1"] * 2, "These results come from another release (0.0.1)"),
    ],
)
def test_results_that_are_all_of_another_release_are_warned_of(releases, words):
    instances = pd.DataFrame({"release": releases, "machine": "Abacus", "status": "solved"})
    assert mixed_origins(instances, "Run them again.").partition(". ")[0] == words
