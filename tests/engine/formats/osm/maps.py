"""Small OpenStreetMap files. Places are in metres east and north of one point."""

import io
from xml.sax.saxutils import quoteattr

import engine

LENGTH = ("MET", "MEC:length")


def degrees(x, y):
    return 10 + x / 71_696, 50 + y / 111_229


def tags_of(text):
    pairs = (part.split("=", 1) for part in text.split(" | ") if part)
    return "".join(f"<tag k={quoteattr(key)} v={quoteattr(value)}/>" for key, value in pairs)


def osm(nodes, ways, relations=(), node_tags=None, ways_first=False):
    """`ways` are id → (nodes, tags), and `relations` are ({role: "w1 n2"}, tags)."""
    points = [
        '<node id="{}" lon="{:.7f}" lat="{:.7f}">{}</node>'.format(
            node, *degrees(*at), tags_of((node_tags or {}).get(node, ""))
        )
        for node, at in nodes.items()
    ]
    lines = [
        f'<way id="{way}">' + "".join(f'<nd ref="{node}"/>' for node in own) + tags_of(tags) + "</way>"
        for way, (own, tags) in ways.items()
    ]
    groups = [
        f'<relation id="{at}">'
        + "".join(
            f'<member type="{"way" if ref[0] == "w" else "node"}" ref="{ref[1:]}" role="{role}"/>'
            for role, refs in members.items()
            for ref in refs.split()
        )
        + f"{tags_of(tags)}</relation>"
        for at, (members, tags) in enumerate(relations, 1)
    ]
    parts = [*lines, *points[::-1]] if ways_first else [*points, *lines]
    return named("town.osm", "\n".join(['<osm version="0.6">', *parts, *groups, "</osm>"]).encode())


def named(name, content):
    stream = io.BytesIO(content.encode() if isinstance(content, str) else content)
    stream.name = name
    return stream


def shortest(network, origin, destination, **options):
    return engine.solve(network, LENGTH, origin=str(origin), destination=str(destination), **options).points[
        -1
    ]
