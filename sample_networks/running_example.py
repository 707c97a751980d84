"""The paper's running example: Figure 1 and Table 1."""

from engine import Network, NetworkBuilder

# tail, head, leaving time, equally likely arrival times, (c1, c2)
_TABLE_1 = (
    ("a", "b", 0, (1, 3), (1, 1)),
    ("a", "c", 0, (2,), (3, 0)),
    ("b", "c", 1, (2,), (2, 2)),
    ("b", "c", 3, (4, 5), (0, 4)),
    ("b", "d", 1, (3,), (3, 8)),
    ("b", "d", 3, (6, 7), (3, 6)),
    ("c", "b", 2, (3,), (2, 1)),
    ("c", "d", 2, (3, 4), (4, 2)),
    ("c", "d", 4, (5, 6), (3, 3)),
    ("c", "d", 5, (6,), (1, 5)),
)
_POSITIONS = {"a": (0.0, 0.0), "b": (1.0, 0.7), "c": (1.0, -0.7), "d": (2.0, 0.0)}
_PENALTY_NOTE = (
    " Arriving at d costs (2, 4) at time 3 and (2, 0) at time 4: the paper does not state these"
    " penalties, but its nine points come out only with them."
)


def running_example(*, penalties: bool = True) -> Network:
    """The example, with the penalties that its printed points imply, or as Table 1 alone gives it."""
    builder = NetworkBuilder(["c1", "c2"])
    for name, position in _POSITIONS.items():
        builder.node(name, position)
    for tail, head, time, arrivals, costs in _TABLE_1:
        builder.leg(tail, head, time, {arrival - time: 1 for arrival in arrivals}, costs)
    if penalties:
        builder.penalty("d", 3, (2, 4))
        builder.penalty("d", 4, (2, 0))
    return builder.build(
        origin="a",
        destination="d",
        name="Running example",
        description="The four-node example of Nielsen, Andersen and Pretolani (2006)."
        + _PENALTY_NOTE * penalties,
    )
