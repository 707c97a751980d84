from pathlib import Path

import pytest

import engine

BAD = Path(__file__).parent / "files" / "bad"
MESSAGES = {
    "arrival-past-horizon.json": 'Arc "a" → "b" leaving at step 1.*past the horizon',
    "arrival-past-horizon.xml": "line 14: .*arrives at step 6, past the horizon",
    "cost-not-a-number.json": r"arcs\[0\].legs\[0\].costs\[0\]\[1\]: .*finite.*NaN",
    "cut-short.json": "line 4: .*cut short",
    "cut-short.xml": "line 21: .*cut short",
    "cut-short.xml.gz": "cut short",
    "damaged.xml.xz": "damaged",
    "empty.xml": "empty",
    "entity-definition.xml": "line 2: XML entity definitions",
    "huge-horizon.json": "horizon: .*500000, but found 2000000000",
    "huge-horizon.xml": "line 2: .*the limit is 100,000",
    "infinite-cost.xml": 'line 10: .*c2 must be a finite.*"inf"',
    "key-twice.json": 'the key "1" stands twice',
    "later-version.json": "version 99",
    "leaving-time-twice.xml": 'line 13: .*t="1" is given twice',
    "list-too-short.json": r"costs\[0\]: expected 2 numbers",
    "mismatched-tag.xml": "line 5: bad XML: mismatched tag",
    "missing-arc.xml": "declares 3 arcs, but there are 2",
    "missing-attribute.xml": 'line 10: .*"c2" is missing',
    "misspelt-element.xml": "line 21: <traveltime>",
    "misspelt-key.json": 'Did you mean "through"',
    "negative-cost.json": r"costs\[0\]\[1\]: .*-4",
    "negative-cost.xml": 'line 10: .*c1 .*"-3"',
    "negative-probability.xml": 'line 20: .*prob .*"-250"',
    "no-network.json": "JSON but no network",
    "no-possible-outcome.xml": "line 10: .*no travel time has a positive prob",
    "periods-overlap.json": r"legs\[1\]: step 1 is given twice",
    "probabilities-miss-one.json": "travel_time: .*add up to 0.9",
    "too-many-costs.json": r"legs\[0\]: .*has 2 entries.*toll",
    "travel-time-under-one-step.json": 'travel_time: .*whole steps.*"0.5"',
    "travel-time-under-one-step.xml": 'line 11: .*at least 1, not "0"',
    "unknown-node.json": r'arcs\[0\].to: the node "c" is unknown',
    "unknown-node.xml": 'line 18: .*head="4" is an unknown node',
    "unknown-origin.json": 'origin "z" is not a node',
}


@pytest.mark.parametrize("name", MESSAGES)
def test_one_message_names_the_file_the_place_and_the_defect(name):
    with pytest.raises(engine.InputError, match=f"^{name}.*{MESSAGES[name]}") as caught:
        engine.load(BAD / name)
    assert len(caught.value.problems) == 1
