"""The list of mutations must keep up with the source, though the mutations themselves run on request only."""

import pytest

from tests.mutations import MUTATIONS, mutated_source


@pytest.mark.parametrize("name", MUTATIONS)
def test_a_mutation_still_applies(name):
    assert compile(mutated_source(MUTATIONS[name]), name, "exec")
