"""What the search for strategies has to tell of a front that is not exact."""

from engine.notes import Note


def lower_edge_note() -> Note:
    """Why the band of a front with a worst-case cost is wider than the front's true error."""
    return Note(
        "lower-edge",
        "The lower edge of the band is the front of a traveller who also tracks what has been spent so far. "
        "A strategy goes by place and time alone, so part of the band may be out of any strategy's reach.",
    )


def stall_note(epsilon: float, *, worst_case: bool) -> Note:
    """Why a search gave up at this ε. `worst_case` is whether a worst-case cost keeps the bound low."""
    if worst_case:
        cause = "worst-case-bound"
        reason = "With a worst-case cost the bound can lie below every strategy, so a gap stays."
    else:
        cause = "loose-bounds"
        reason = "Very many strategies are almost equally good, so ruling out some hardly raises the bound."
    return Note(
        "stalled",
        f"The search ended at ε = {100 * epsilon:.3g}%, because doubling its work had hardly lowered that. "
        f"{reason} Give a time limit to search on.",
        values={"cause": cause, "epsilon": epsilon},
    )


def rounding_note() -> Note:
    """Why a search ended with a gap that no more work would narrow."""
    return Note(
        "stalled",
        "The search ended because some values are too small for a proof. Give the costs in a smaller unit, "
        "so that the numbers are larger.",
        values={"cause": "rounding"},
    )
