import io

import pytest

import engine
from explorer.export.network import network_file
from explorer.pages.network.download import SUFFIXES
from explorer.session.sample_views import sample_view


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_each_download_opens_again(suffix):
    network = sample_view("running-example").network
    content, _ = network_file(network, f"mine.{suffix}")
    assert engine.load(io.BytesIO(content)).arc_count == network.arc_count
