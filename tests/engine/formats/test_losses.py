"""Whatever is written reads back, or `save` refuses or names what is lost."""

import dataclasses
import io
from pathlib import Path

import pandas as pd
import pytest

import engine
from engine.formats import tables
from engine.formats.losses import losses
from tests.engine.formats.random_networks import contents

FILES = Path(__file__).parent / "files"
WORDS = {"node_labels": "node labels", "records": "dated trips", "added_steps": "rounding", "notes": "notes"}


def saved(network, name):
    lost = engine.save(network, stream := io.BytesIO(), format=name)
    return engine.load(io.BytesIO(stream.getvalue())), " ".join(lost)


@pytest.mark.parametrize("name", ["csv", "xlsx", "tegp"])
def test_each_field_that_does_not_come_back_is_named(name):
    network = engine.load(FILES / "network-version-2.json")
    copy, lost = saved(network, name)
    for field, words in WORDS.items():
        assert contents(copy)[field] != contents(network)[field]
        assert words in lost


def test_json_has_a_place_for_every_field():
    full = object.__new__(engine.Network)
    vars(full).update({field.name: 1 for field in dataclasses.fields(engine.Network)})
    assert losses("JSON", full, engine.formats.native.writer.KEPT_FIELDS) == []
    assert "turn bans" in losses("a table", full, tables.KEPT_FIELDS)[0]


def test_an_endless_list_keeps_its_front_as_tegp():
    roads = pd.DataFrame({"from": list("ABA"), "to": list("BCC"), "minutes": [10, 10, 15], "toll": [0, 0, 9]})
    copy, lost = saved(engine.load(roads), "tegp")
    assert engine.solve(copy).values.tolist() == [[15, 9], [20, 0]]
    assert "the times after its horizon" in lost


@pytest.mark.parametrize(("minutes", "sd", "limit"), [(900, 0, "limit is 100,000"), (400, 2.5, "GB")])
def test_tegp_that_could_not_be_read_back_is_refused_before_it_is_written(minutes, sd, limit, tmp_path):
    roads = pd.DataFrame({"from": list("AB"), "to": list("BC"), "mean (min)": minutes, "sd (min)": sd})
    with pytest.raises(engine.InputError, match=f"could not be read back.*{limit}"):
        engine.save(engine.load(roads, engine.TableOptions(step_minutes=1 / 120)), tmp_path / "long.xml")
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("name", ["network.json", "network.csv.gz", "network.xml.xz"])
def test_a_file_past_the_limit_for_reading_is_not_written(name, tmp_path, monkeypatch):
    small = [dataclasses.replace(each, most_bytes=100) for each in engine.formats.FORMATS]
    monkeypatch.setattr(engine.formats, "FORMATS", small)
    with pytest.raises(engine.InputError, match="only files of up to"):
        engine.save(engine.generate(engine.GridSpec(2, 2)), tmp_path / name)
    assert list(tmp_path.iterdir()) == []
