"""The terms that a report uses, for a reader who has not seen the app."""

from explorer.session.selected_routes import Selection
from explorer.text.glossary import KINDS, TERMS


def terms(selection: Selection) -> dict[str, str]:
    """Term → meaning, for the terms that occur in the report on this selection."""
    front = selection.front
    adaptive, kinds = front.routing == "adaptive", {point.kind for point in front.points}
    entries = [
        (
            "Front",
            True,
            "The best trade-offs: nothing else is better in one criterion and no worse in the other.",
        ),
        ("Node, arc", True, "A place in the network, and a one-way connection between two places."),
        ("Expected", True, "On average over many trips."),
        (
            "Worst-case",
            bool(selection.routes) or any(one.worst_case for one in front.criteria),
            "The most that can occur on any trip, however unlikely.",
        ),
        ("A priori", not adaptive, "One path, fixed before leaving."),
        ("Time-adaptive", adaptive, "Each turn may depend on the time at which the traveller gets there."),
        ("Strategy", adaptive, "A rule that says what to do at each node and time that can occur."),
        ("Knee", selection.view.choice.by == "knee" and len(front.points) > 1, TERMS["knee"]),
        ("Pin", bool(selection.view.pins), "A route that was kept for comparison, under a letter."),
        ("Hull", True, "The line around the front from below. The points on it are best for some weighting."),
        *((label, kind in kinds, TERMS[kind]) for kind, label in KINDS.items()),
        ("ε", True, TERMS["epsilon"]),
    ]
    return {term: meaning for term, occurs, meaning in entries if occurs}
