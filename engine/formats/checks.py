"""What to tell of a network that is valid, but probably not what its file's author meant."""

import unicodedata
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

from engine.model.network import Network
from engine.notes import Note
from engine.roads.positions import OUT_OF_RANGE, could_be_degrees


def checked(network: Network, notes: Iterable[Note] = ()) -> Network:
    """The network with these further notes, and with those on look-alike names and on false degrees."""
    saved = [note for note in network.notes if note.kind != "lookalike-names"]  # the names may be mended now
    found, geographic = [*notes, *lookalike_warning(network.nodes)], network.geographic
    if geographic and network.positions is not None and not could_be_degrees(network.positions):
        found.append(OUT_OF_RANGE)
        geographic = False
    all_notes = (*saved, *(note for note in found if note not in saved))
    if (all_notes, geographic) == (network.notes, network.geographic):
        return network
    return replace(network, geographic=geographic, notes=all_notes)


def lookalike_warning(nodes: Iterable[str]) -> list[Note]:
    """A warning if names differ only in spaces, in how accents are stored, or as "2" and "2.0" do."""
    spellings = defaultdict(list)
    for name in nodes:
        plain = " ".join(unicodedata.normalize("NFC", name).split())
        whole = plain.removesuffix(".0")
        spellings[whole if whole.isdigit() else plain].append(name)
    if not (alike := [names for names in spellings.values() if len(names) > 1]):
        return []
    shown = "; ".join(" and ".join(f'"{name}"' for name in names[:3]) for names in alike[:3])
    message = (
        f"These are different nodes, though they look alike: {shown}. If one is meant, spell it one way."
    )
    return [Note("lookalike-names", message, "warning", values={"names": alike[:100]})]
