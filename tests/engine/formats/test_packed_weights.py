import base64
import io
import json

import numpy as np
import pandas as pd
import pytest

import engine


@pytest.fixture(scope="module")
def town():
    means = np.linspace(2, 60, 3000)
    roads = pd.DataFrame(
        {"from": range(3000), "to": range(1, 3001), "mean (min)": means, "sd (min)": means / 5}
    )
    return engine.load(roads, engine.TableOptions(step_minutes=0.5))


def document_of(network):
    engine.save(network, stream := io.BytesIO(), format="json")
    return json.loads(stream.getvalue())


def load(document):
    return engine.load(io.BytesIO(json.dumps(document).encode()))


def test_long_lists_of_weights_are_packed_and_come_back_exactly(town):
    document = document_of(town)
    assert {type(entry["weights"]) for entry in document["distributions"]} == {list, str}
    again = load(document)
    assert again.distributions.weights.tolist() == town.distributions.weights.tolist()
    assert engine.differences(town, again) == ([], [])


def packed(*weights):
    return base64.b64encode(np.array(weights, "<f8").tobytes()).decode()


@pytest.mark.parametrize("weights", ["", "half", "ü", "AAAA", packed(1, -1), packed(np.nan), packed(np.inf)])
def test_bad_packed_weights_are_refused_with_their_place(town, weights):
    document = document_of(town)
    document["distributions"][3]["weights"] = weights
    with pytest.raises(engine.InputError, match=r"distributions\[3\]"):
        load(document)
