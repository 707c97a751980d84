"""Cases in which dropping a prefix for its cheaper twin would lose a route."""

import pytest

import engine


@pytest.mark.parametrize("code", ["MEC", "MMC"])
def test_a_route_may_go_on_to_the_node_that_its_cheaper_twin_came_from(code):
    # s-u-x beats s-v-x, but only the dearer one can go on to u, whose last arc opens late.
    builder = engine.NetworkBuilder(["a", "b"])
    for tail, head, costs in [
        ("s", "d", [30, 20]),
        ("s", "u", [1, 1]),
        ("u", "x", [1, 1]),
        ("x", "u", [1, 1]),
        ("s", "v", [1, 200]),
        ("v", "x", [1, 1]),
        ("x", "d", [55, 15]),
        ("x", "y", [50, 0]),
        ("y", "d", [50, 0]),
    ]:
        builder.leg(tail, head, range(6), {1: 1}, costs)
    builder.leg("u", "d", 3, {1: 1}, [1, 90])
    front = engine.solve(builder.build(origin="s", destination="d"), (f"{code}:a", f"{code}:b"))
    assert front.values.tolist() == [[4, 292], [30, 20], [57, 17], [102, 2]]
    assert front.exact
