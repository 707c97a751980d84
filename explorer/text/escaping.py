"""Names that stay text wherever markup is understood."""

import html
import re

_PUNCTUATION = re.compile(r"[!-/:-@\[-`{-~]")
# Streamlit turns these into icons, arrows, dashes and links even when they are escaped.
_SHORTCUTS = re.compile(r":(?=[\w+/-]+[:/\[])|(?<!\S)[<>-](?=[-=>])|(?<=www)\.|@", re.IGNORECASE)
_WORD_JOINER = "\u2060"


def markdown(text: object) -> str:
    """Text that Markdown shows as it is. Use it for messages, captions and the labels of widgets."""
    plain = _SHORTCUTS.sub(lambda match: _WORD_JOINER + match[0] + _WORD_JOINER, str(text))
    return _PUNCTUATION.sub(r"\\\g<0>", plain).replace("\n", "  \n")


def plotly(text: object) -> str:
    """Text that a Plotly title, label or tooltip shows as it is."""
    return html.escape(str(text), quote=False).replace("%{", "&#37;{")


def file_stem(name: str) -> str:
    """A name as the start of a file's name: "Grid, 5×8" gives "grid-5x8"."""
    return re.sub(r"\W+", "-", name.replace("×", "x")).lower()[:60].strip("-") or "network"
