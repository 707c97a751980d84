"""Files in memory, and what a network that was read from them holds."""

import io
import zipfile

import pytest

from engine import InputError, RoadModel, Strategy

CALM = RoadModel(peaks=(), spread=0)


def file(content, name="upload"):
    stream = io.BytesIO(content.encode() if isinstance(content, str) else content)
    stream.name = name
    return stream


def zipped(members, name="files.zip"):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for member, content in members.items():
            archive.writestr(member, content)
    return file(stream.getvalue(), name)


def arcs(network):
    """The ends of every arc, sorted: ["ab", "ba"]."""
    return sorted("".join(network.arc_ends(arc)) for arc in range(network.arc_count))


def seconds(network, path, **trip):
    return Strategy.from_path(network, list(path), **trip).value("MET") * network.clock.step_seconds


def note(network, kind):
    (found,) = (own for own in network.notes if own.kind == kind)
    return found


def warnings(network):
    return [own.kind for own in network.notes if own.level == "warning"]


def asked(load):
    """The option and the values that a question offers, when `load` is called."""
    with pytest.raises(InputError) as caught:
        load()
    (question,) = caught.value.questions
    return question.values["option"], [choice.value for choice in question.choices]


def told(network):
    return " ".join(map(str, network.notes))
