import io

import pytest

import engine
from engine.formats import FORMATS
from explorer.cli.convert import convert
from explorer.export.network import network_file
from explorer.pages.network.download import SUFFIXES
from explorer.session.sample_views import sample_view


def test_the_command_and_the_page_offer_every_format_that_can_be_written():
    writable = [each for each in FORMATS if each.write]
    (option,) = (parameter for parameter in convert.params if "--format" in parameter.opts)
    assert set(option.type.choices) == {each.name for each in writable}
    assert [each.name for each in writable if each.suffixes[0][1:] not in SUFFIXES] == []


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_each_download_opens_again(suffix):
    network = sample_view("running-example").network
    content, _ = network_file(network, f"mine.{suffix}")
    assert engine.load(io.BytesIO(content)).arc_count == network.arc_count
