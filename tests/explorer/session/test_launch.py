from explorer.session import launch
from explorer.session.sample_views import DEFAULT_SAMPLE, sample_view


def test_new_sessions_start_on_the_file_named_at_launch(monkeypatch):
    monkeypatch.setattr(launch, "_opened", [])
    assert (launch.first_view(), launch.opened_network()) == (sample_view(DEFAULT_SAMPLE), None)
    mine = sample_view("running-example")
    launch.start_on(mine)
    assert (launch.first_view(), launch.opened_network()) == (mine, mine.network)
