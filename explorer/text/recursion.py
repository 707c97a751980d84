"""The backward recursion in words and sums, as a student would write them. All of it is plain text."""

from collections.abc import Iterable
from fractions import Fraction

from engine import Criterion, Move, Network
from explorer.text.numbers import number

_LOW = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_FRACTIONS = {"1/2": "½", "1/3": "⅓", "2/3": "⅔", "1/4": "¼", "3/4": "¾", "1/8": "⅛", "3/8": "⅜", "5/8": "⅝"}


def state_name(network: Network, state: tuple[str, int]) -> str:
    """A node at a time: "b₃"."""
    return network.node_label(state[0]) + str(state[1]).translate(_LOW)


def amount(value: float) -> str:
    """A term of a sum, with enough digits to check it by."""
    return number(value, 6)


def chance(probability: float) -> str:
    """A probability: "½" where it is a common fraction, and else "0.15"."""
    simple = Fraction(probability).limit_denominator(8)
    is_simple = abs(simple - probability) < 1e-9 and str(simple) in _FRACTIONS
    return _FRACTIONS[str(simple)] if is_simple else number(probability, 4)


def weighted_sum(terms: Iterable[tuple[float, float]]) -> str:
    """Pairs of a probability and a value: "2 + ½ × 3 + ½ × 4"."""
    parts = (
        f"{chance(p)}\u00a0×\u00a0{amount(value)}" if p < 1 - 1e-9 else amount(value) for p, value in terms
    )
    return " + ".join(parts)


def move_name(network: Network, move: Move) -> str:
    """Where a move leads: "to c₄ or c₅", or "wait, to b₂"."""
    heads = " or ".join(state_name(network, (move.head, time)) for time in move.arrivals)
    return f"{'wait, ' if move.arc is None else ''}to {heads}"


def move_sum(criterion: Criterion, move: Move, later: list[float]) -> str:
    """How a move's value comes about, given the values that it leads to: "3 + max(4, 2) = 7"."""
    if criterion.worst_case and len(later) > 1:
        rest = f"max({', '.join(amount(value).replace(',', '') for value in later)})"
    else:
        rest = weighted_sum(zip(move.arrivals.values(), later, strict=True))
    terms = rest if criterion.cost is None else f"{amount(move.cost)} + {rest}"
    return terms if terms == amount(move.value) else f"{terms} =\u00a0{amount(move.value)}"


def goal(criterion: Criterion) -> str:
    """What is minimised: "expected c1"."""
    return f"{'worst-case' if criterion.worst_case else 'expected'} {criterion.cost or 'travel time'}"


CIRCLES = "Hyperarcs that only lead back to a node already passed are left out."


def rule(criterion: Criterion) -> str:
    """The recursion in a sentence."""
    rest = "greatest" if criterion.worst_case else "mean"
    own = "" if criterion.cost is None else "its cost plus "
    return f"A hyperarc is worth {own}the {rest} of the values that it leads to. A node takes its least."
