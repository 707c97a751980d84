"""The figures in Tables 2 to 6 and section 4.7 of Nielsen, Andersen and Pretolani (2006).

They are averages or maxima over five of the authors' instances, timed on a 1 GHz Pentium III.
"""

_TIME, _FREE, _OPPOSED = "time-cost", "uncorrelated", "negative"
_SIZES = (
    "horizon shortest_time longest_time least_cost greatest_cost least_wait_cost greatest_wait_cost "
    "outcomes states hyperarcs links"
)
_PHASE_ONE = "extreme_points phase_one_seconds increase_1 increase_2"
_PHASE_TWO = "triangles triangle_points triangle_points_max triangle_seconds triangle_seconds_max"

# table → its statistics, and (class, cost type) → their values
_TABLES: dict[str, tuple[str, dict[tuple[int, str], tuple[float | None, ...]]]] = {
    "2": (
        _SIZES,
        {
            (1, ""): (144, 3, 20, 1, 2200, None, None, 6, 2254, 7383, 80),
            (2, ""): (288, 3, 20, 1, 2200, None, None, 6, 14877, 53220, 196),
            (3, ""): (144, 3, 20, 1, 2200, 1, 550, 6, 2263, 7405, 2262),
            (4, ""): (288, 3, 20, 1, 2200, 1, 550, 6, 14886, 53241, 14885),
        },
    ),
    "3": (
        f"{_PHASE_ONE} {_PHASE_TWO}",
        {
            (1, _TIME): (5, 0.54, 48, 94, 4, 1, 4, 0.16, 0.33),
            (1, _FREE): (4, 0.57, 98, 103, 3, 1, 4, 0.20, 0.40),
            (1, _OPPOSED): (8, 1.45, 201, 324, 7, 3, 11, 0.73, 2.22),
            (2, _TIME): (6, 8.90, 36, 136, 5, 2, 8, 3.79, 22.91),
            (2, _FREE): (8, 21.45, 140, 92, 7, 3, 17, 5.76, 47.57),
            (2, _OPPOSED): (11, 25.04, 280, 365, 10, 6, 26, 12.08, 43.05),
        },
    ),
    "4": (
        f"extreme_points {_PHASE_TWO}",
        {
            (1, _FREE): (4, 3, 1, 4, 0.32, 0.68),
            (1, _OPPOSED): (7, 6, 4, 14, 2.01, 5.65),
            (2, _FREE): (8, 7, 2, 12, 17.91, 80.12),
            (2, _OPPOSED): (10, 9, 7, 59, 100.42, 439.72),
        },
    ),
    "5": (
        f"{_PHASE_ONE} {_PHASE_TWO} triangle_epsilon triangle_epsilon_max",
        {
            (3, _TIME): (35, 6.01, 84, 100, 34, 0, 10, 0.12, 0.48, 0.5, 7.3),
            (3, _FREE): (41, 6.74, 424, 121, 40, 0, 6, 0.13, 0.60, 0.9, 9.1),
            (3, _OPPOSED): (32, 5.70, 201, 349, 31, 1, 11, 0.42, 2.86, 1.3, 8.1),
            (4, _TIME): (73, 96.10, 71, 155, 60, 2, 26, 3.43, 43.05, 0.1, 4.6),
            (4, _FREE): (113, 265.71, 756, 126, 112, 1, 18, 1.79, 58.43, 0.2, 5.6),
            (4, _OPPOSED): (114, 259.11, 532, 541, 113, 1, 26, 2.63, 56.94, 0.3, 6.6),
        },
    ),
    "6": (
        _PHASE_TWO,
        {
            (3, _FREE): (6, 1, 7, 0.32, 1.04),
            (3, _OPPOSED): (9, 3, 16, 2.27, 8.52),
            (4, _FREE): (10, 2, 12, 14.92, 76.02),
            (4, _OPPOSED): (15, 5, 35, 69.70, 385.93),
        },
    ),
    "4.7": ("gap gap_min gap_max", {(0, ""): (10, 3, 25)}),
}


def paper_figures(table: str, paper_class: int, costs: str) -> dict[str, float | None]:
    """Statistic → value for one row. Class 0 stands for all classes, and "" for all cost types."""
    statistics, rows = _TABLES[table]
    row = rows.get((paper_class, costs))
    return dict(zip(statistics.split(), row, strict=True)) if row else {}
