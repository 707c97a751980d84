"""The line with Stop and a bar, for work on many trips or grids."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from engine import StdnError
from explorer import text
from explorer.session.batches import Batch

POLL_SECONDS = 0.5
_ENOUGH_FOR_A_PACE = 20


def bar(key: str, stop: Callable[[], None], words: str, seconds: float, ended: range, total: int) -> None:
    """Stop, and the progress. `ended` runs from the count at the start to that by now."""
    st.button("Stop", key=f"stop-{key}", icon=":material/stop_circle:", on_click=stop)
    left = ""
    if len(ended) >= _ENOUGH_FOR_A_PACE:
        minutes = round(seconds / len(ended) * (total - ended.stop) / 60)
        left = f"; at this pace, {f'about {minutes:,} min' if minutes else 'under a minute'} to go"
    st.progress(ended.stop / max(total, 1), f"{words} Running for {seconds:.0f} s{left}.")


def watch(batch: Batch[Any], key: str, thing: str) -> None:
    """Show the progress of a running batch. The page is run again once it has ended."""

    @st.fragment(run_every=POLL_SECONDS)
    def line() -> None:
        if not (batch.job and batch.running):
            st.rerun()
        words = f"{batch.done:,} of {text.count(batch.total, thing)} done." if batch.total else ""
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            bar(key, batch.stop, words, batch.job.seconds, range(batch.done_before, batch.done), batch.total)

    _stopped_with_the_session(key, batch)
    line()


def show_error(batch: Batch[Any]) -> None:
    """Say why a batch was refused, if it was."""
    if (error := batch.job and batch.job.error) and not isinstance(error, StdnError):
        raise error
    if error:
        st.error(text.markdown(error))


@st.cache_resource(scope="session", show_spinner=False, on_release=Batch.stop)
def _stopped_with_the_session(key: str, _batch: Batch[Any]) -> Batch[Any]:
    """Streamlit empties this cache when the browser is gone, so no workers go on for nobody."""
    return _batch
