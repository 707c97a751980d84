"""A network as a file to download."""

import io

import engine
from engine import Network


def network_file(network: Network, name: str) -> tuple[bytes, tuple[str, ...]]:
    """The network in the format that a file name asks for, and what that format could not keep."""
    stream = io.BytesIO()
    stream.name = name
    notes = engine.save(network, stream)
    return stream.getvalue(), notes
