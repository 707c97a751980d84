"""Random networks that use every field, and a comparison that misses none."""

import dataclasses

import numpy as np
from hypothesis import strategies as st

from engine import Clock, Landmark, Network, NetworkBuilder
from engine.roads.positions import could_be_degrees

texts = st.text(max_size=6) | st.sampled_from(["007", "NA", "Århus", "<b>x</b>", "=1+1", 'a"b', "a\r\nb"])
names = texts.filter(str.strip)
amounts = st.integers(0, 3).map(float) | st.floats(0, 1e100)
coordinates = st.floats(-180, 180)
lines = st.lists(st.tuples(coordinates, coordinates), min_size=1, max_size=3).map(tuple)
outcomes = st.dictionaries(st.integers(1, 4), st.integers(1, 3) | st.floats(1e-300, 1e100), min_size=1)
times = st.sets(st.integers(0, 7), min_size=1) | st.just(range(40))


@st.composite
def networks(draw, most_costs=3):
    nodes = draw(st.lists(names, min_size=2, max_size=4, unique=True))
    cost_names = draw(st.lists(names, max_size=most_costs, unique=True))
    costs = st.tuples(*[amounts] * len(cost_names))
    node, placed = st.sampled_from(nodes), draw(st.booleans())
    builder = NetworkBuilder(cost_names)
    for name in nodes:
        builder.node(name, draw(st.tuples(coordinates, coordinates)) if placed else None)

    def over_time(values):
        """Values that change never, now and then, or at every step."""
        choices, stretch = draw(st.lists(values, min_size=1, max_size=3)), draw(st.sampled_from([1, 20]))
        return [(time, choices[time // stretch % len(choices)]) for time in draw(times)]

    arcs = draw(st.lists(st.tuples(node, node, st.just("") | texts), min_size=1, max_size=5, unique=True))
    for tail, head, name in arcs:
        for time, (travel_times, amount) in over_time(st.tuples(outcomes, costs)):
            builder.leg(tail, head, time, travel_times, amount, name=name)
    for name in draw(st.lists(node, unique=True, max_size=2)):
        for time, (steps, amount) in over_time(st.tuples(st.integers(1, 2), costs)):
            builder.wait(name, time, amount, steps=steps)
    for name in draw(st.lists(node, unique=True, max_size=2)):
        for time, amount in over_time(costs):
            builder.penalty(name, time, amount)
    origin, destination, *_ = draw(st.permutations(nodes))
    network = builder.build(
        origin=origin,
        destination=destination,
        horizon=draw(st.sampled_from([None, 50])),
        departure=draw(st.integers(0, 1)),
        name=draw(texts),
        description=draw(texts),
        clock=draw(st.none() | st.builds(Clock, st.floats(0.5, 3600), st.floats(0, 86400))),
        cost_units=draw(st.just(()) | st.tuples(*[texts] * len(cost_names))),
        terminals=draw(st.frozensets(node)),
        arc_shapes=draw(st.just(()) | st.tuples(*[st.just(()) | lines] * len(arcs))),
        landmarks=tuple(
            draw(st.lists(st.builds(Landmark, texts, st.sampled_from(["water", "area"]), lines), max_size=2))
        ),
    )
    may_be_degrees = placed and could_be_degrees(network.positions)
    return dataclasses.replace(network, geographic=may_be_degrees and draw(st.booleans()))


def contents(network, but=()):
    """Every field as plain data, with each leg's weights in place of its index, less what reading notes."""
    pool = network.distributions
    weights = [
        (pool.steps[first:end].tolist(), pool.weights[first:end].tolist())
        for first, end in zip(pool.start, pool.start[1:], strict=False)
    ]
    fields = {field.name: getattr(network, field.name) for field in dataclasses.fields(Network)}
    fields["notes"] = [note for note in network.notes if note.kind not in ("encoding", "lookalike-names")]
    fields["legs"] = [[weights[index] if index >= 0 else None for index in row] for row in network.legs]
    return {
        name: value.tolist() if isinstance(value, np.ndarray) else value
        for name, value in fields.items()
        if name not in ("distributions", *but)
    }
