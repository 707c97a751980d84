import engine


def test_routes_that_differ_by_a_block_count_as_one():
    """Three long ways, of 20, 30 and 40 steps, each followed by the same two blocks with a choice each."""
    builder = engine.NetworkBuilder(["risk"])
    for name, steps, risk in (("north", 20, 90), ("middle", 30, 30), ("south", 40, 10)):
        builder.leg("a", "b", 0, {steps: 1}, [risk], name=name)
    for tail, head, risk in (("b", "c", 1), ("c", "d", 2)):
        builder.leg(tail, head, range(50), {1: 1}, [risk], name="quick")
        builder.leg(tail, head, range(50), {2: 1}, [0], name="safe")
    front = engine.solve(builder.build(origin="a", destination="d"), ("MET", "MEC:risk"))
    chosen = [front.points[index] for index in engine.distinct_routes(front)]
    assert (len(front.points), [point.arcs[0] for point in chosen]) == (9, [0, 1, 2])
    assert (chosen[0], chosen[1], chosen[2]) == (front.points[0], front.knee(), front.points[-1])
