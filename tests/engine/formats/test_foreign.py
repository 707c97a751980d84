import gzip

import pytest

import engine
from tests.engine.formats.files import file


@pytest.mark.parametrize(
    ("content", "tool"),
    [
        ('<!DOCTYPE network SYSTEM "matsim/network_v2.dtd"><network><nodes/></network>', "MATSim"),
        (gzip.compress(b"<network><nodes><node id='1'/></nodes></network>", mtime=0), "MATSim"),
        ('<?xml version="1.0"?><!-- made by netconvert --><net version="1.9"><edge id="a"/></net>', "SUMO"),
        ("c roads, by time\nc\np sp 2 1\na 1 2 4\n", "DIMACS"),
        ('{"type": "FeatureCollection", "features": []}', "GeoJSON"),
        ("<gexf><graph/></gexf>", "GEXF"),
    ],
)
def test_another_tools_file_is_named_with_what_to_do(content, tool):
    with pytest.raises(engine.InputError, match=f"{tool}.*cannot be read here.*(table|GraphML)") as refusal:
        engine.load(file(content, "network.xml"))
    assert refusal.value.details[0].kind == "foreign-format"
