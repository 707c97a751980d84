"""The backward recursion as a live scene: values appear on the hypergraph node by node, each with its sum."""

import math
from html import escape

from explorer.figures import marks, theme
from explorer.figures.hypergraph import HypergraphLayout
from explorer.figures.live.scene import Layer, Option
from explorer.session.worked import State, Worked
from explorer.text import listed, number
from explorer.text import recursion as words

_DONE = theme.ROUTING["a-priori"]


def sums(worked: Worked, state: State) -> list[tuple[str, str, bool]]:
    """For each move out of a state: where it leads, its sum, and whether it is a best one."""
    own, rows = worked.states[state], []
    for move in own.moves:
        later = [worked.states[move.head, time].value for time in move.arrivals]
        worth = words.move_sum(worked.criterion, move, later)
        rows.append((words.move_name(worked.network, move), worth, math.isclose(move.value, own.value)))
    return rows


def rule(worked: Worked) -> str:
    """How a value comes about, and what the hypergraph leaves out."""
    return words.rule(worked.criterion) + f" {words.CIRCLES}" * worked.loopless


def at_the_destination(worked: Worked) -> str:
    """Where the recursion starts."""
    what = "the time that the trip has taken" if worked.criterion.cost is None else "the penalty, if any"
    values = (
        f"{words.state_name(worked.network, end)}\u00a0=\u00a0{words.amount(worked.states[end].value)}"
        for end in worked.ends
    )
    return f"At the destination, a node's value is {what}: {listed(values)}."


def conclusion(worked: Worked) -> str:
    """The best value, and the strategy that gives it."""
    network, turns, arcs = worked.network, [], dict[str, set[int | None]]()
    for state in worked.best_strategy():
        own = worked.states[state]
        assert own.best
        arcs.setdefault(state[0], set()).update({own.best.arc} - {None})
        if len(own.moves) > 1:
            move = "wait" if own.best.arc is None else f"go to {network.node_label(own.best.head)}"
            turns.append(f"at {words.state_name(network, state)} {move}")
    value, unit = words.amount(worked.states[worked.start].value), " steps" * (worked.criterion.cost is None)
    is_path = all(len(own) == 1 for own in arcs.values())
    ties = any(sum(is_best for *_, is_best in sums(worked, state)) > 1 for state in worked.best_strategy())
    return (
        f"The least {words.goal(worked.criterion)} is {value}{unit}. "
        + (f"{'A' if ties else 'The'} best strategy: {'; '.join(turns)}. " if turns else "")
        + ("It is a path." if is_path else "It is no path, so for a fixed route this value is a lower bound.")
        + " Where sums tie, either hyperarc will do." * ties
    )


def recursion_layers(worked: Worked, chart: str) -> dict[str, Layer]:
    """Marks over `Hypergraph.figure`, and texts for `recursion_html`.

    The layer "node" has an option for the destination, one for each other state, and one for the result.
    """
    graph = HypergraphLayout(worked)

    def value(state: State, colour: str) -> marks.Mark:
        return graph.value(state, number(worked.states[state].value), colour)

    def best_line(state: State, colour: str, width: float) -> marks.Mark:
        best = worked.states[state].best
        return graph.line((state, best and best.arc), colour, width)

    done = [Option({chart: [value(end, _DONE) for end in worked.ends]})]
    first = {"recursion-title": "Start at the end", "recursion-note": at_the_destination(worked)}
    steps = [Option({chart: [value(end, theme.CHOSEN) for end in worked.ends]}, first, {"done": None})]
    for state in worked.inner:
        own, name = worked.states[state], words.state_name(worked.network, state)
        texts = {"recursion-title": f"Node {name} is worth {words.amount(own.value)}"}
        for row, (move, worth, is_best) in enumerate(sums(worked, state)):
            texts |= {f"move-{row}": move, f"sum-{row}": worth, f"least-{row}": "◀" * is_best}
        lines = [
            graph.line((state, move.arc), theme.CHOSEN, 5 if move is own.best else 2) for move in own.moves
        ]
        steps.append(Option({chart: [*lines, value(state, theme.CHOSEN)]}, texts, {"done": len(done) - 1}))
        done.append(Option({chart: [best_line(state, _DONE, 2.5), value(state, _DONE)]}))
    last = {"recursion-title": "Follow the best hyperarcs", "recursion-note": conclusion(worked)}
    strategy = [best_line(state, theme.CHOSEN, 5) for state in worked.best_strategy()]
    steps.append(Option({chart: strategy}, last, {"done": len(done) - 1}))
    return {"done": Layer(done, trail=len(done)), "node": Layer(steps)}


def recursion_html(worked: Worked) -> str:
    """The rule, and the place for the sums of the node on show."""
    rows = "".join(
        "<tr>" + "".join(f'<td data-text="{cell}-{row}"></td>' for cell in ("move", "sum", "least")) + "</tr>"
        for row in range(max(len(own.moves) for own in worked.states.values()))
    )
    return (
        f'<div class="stdn-sums"><p>{escape(rule(worked))}</p>'
        f'<div><b data-text="recursion-title"></b><table>{rows}</table>'
        '<p data-text="recursion-note"></p></div></div>'
    )
