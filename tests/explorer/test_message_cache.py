import contextlib
from types import SimpleNamespace

from explorer.app import message_cache


def test_only_what_the_last_finished_run_has_used_is_sent_by_its_hash(monkeypatch):
    last = message_cache._LastRun()
    monkeypatch.setattr(message_cache.state, "kept", lambda _: last)

    def run(messages, *, in_browser="abc", stopped=False):
        """The messages that go as hashes."""
        context = SimpleNamespace(cached_message_hashes=frozenset(in_browser))
        monkeypatch.setattr(message_cache, "get_script_run_ctx", lambda: context)
        with contextlib.suppress(InterruptedError), message_cache.only_sure_references():
            named = "".join(each for each in messages if each in context.cached_message_hashes)
            if stopped:
                raise InterruptedError
        return named

    assert [run("ab"), run("ac"), run("ab"), run("ab"), run("ab", in_browser="b")] == [
        "",
        "a",
        "a",
        "ab",
        "b",
    ]
    assert [run("ac", stopped=True), run("abc")] == ["a", "a"]
