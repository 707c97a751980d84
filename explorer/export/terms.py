"""The terms that a report uses, for a reader who has not seen the app."""

from explorer.session.selected_routes import Selection
from explorer.text.glossary import KINDS, TERMS, heading


def terms(selection: Selection) -> dict[str, str]:
    """Term → meaning, for the terms that occur in the report on this selection."""
    front = selection.front
    adaptive, kinds = front.routing == "adaptive", {point.kind for point in front.points}
    occurs = {
        "front": True,
        "node, arc": True,
        "expected": True,
        "worst-case": bool(selection.routes) or any(one.worst_case for one in front.criteria),
        **{criterion.code: True for criterion in front.criteria if criterion.kind},
        "a priori": not adaptive,
        "time-adaptive": adaptive,
        "strategy": adaptive,
        "knee": selection.rule == "knee" and len(front.points) > 1,
        "pin": bool(selection.view.pins),
        "hull": True,
        **{kind: kind in kinds for kind in KINDS},
        "epsilon": True,
    }
    return {heading(term): TERMS[term] for term, is_used in occurs.items() if is_used}


def comparison_terms() -> dict[str, str]:
    """Term → meaning, for the report on a comparison."""
    used = (
        "front",
        "a priori",
        "time-adaptive",
        "strategy",
        "budget",
        "saving",
        "mixing",
        "epsilon",
        "the paper's ε",
    )
    return {heading(term): TERMS[term] for term in used}
