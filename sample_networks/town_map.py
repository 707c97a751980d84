"""The map of the made-up town. Positions are in kilometres."""

from engine import Landmark

PLACES = {
    "Chemical Works": (0.0, 3.6),
    "West Roundabout": (1.3, 4.2),
    "Quarry Lay-by": (2.0, 6.6),
    "Heath Junction": (4.5, 7.6),
    "Beacon Junction": (7.9, 7.6),
    "Pinewood Lay-by": (10.3, 6.7),
    "East Roundabout": (11.0, 4.3),
    "Freight Terminal": (12.3, 3.6),
    "Orchards": (2.8, 5.3),
    "Hospital": (4.1, 5.9),
    "Mill Corner": (5.5, 5.6),
    "Weir Cottages": (7.1, 6.0),
    "College": (8.4, 5.6),
    "Stadium": (9.7, 5.2),
    "Westgate": (2.7, 3.7),
    "Station": (4.0, 4.3),
    "Market Square": (5.3, 3.8),
    "Cathedral": (6.9, 4.2),
    "Town Hall": (8.1, 3.9),
    "Eastgate": (9.5, 3.6),
    "Allotments": (2.1, 2.3),
    "School": (3.7, 2.7),
    "Tannery": (5.1, 2.2),
    "Quayside": (6.8, 2.6),
    "Library": (8.2, 2.3),
    "Parkside": (9.8, 2.3),
    "Brickfields": (1.6, 0.9),
    "Level Crossing": (3.4, 1.1),
    "Gasworks Lay-by": (4.9, 0.5),
    "Docks": (6.7, 0.8),
    "Timber Yard": (8.5, 0.7),
    "Marsh Farm": (10.6, 1.1),
}

# name, kind, the places along it. Every street is two-way.
STREETS = (
    ("Works Road", "country", ("Chemical Works", "West Roundabout")),
    ("Bypass", "bypass", ("West Roundabout", "Quarry Lay-by", "Heath Junction")),
    ("Bypass Viaduct", "viaduct", ("Heath Junction", "Beacon Junction")),
    ("Bypass", "bypass", ("Beacon Junction", "Pinewood Lay-by", "East Roundabout")),
    ("Terminal Road", "country", ("East Roundabout", "Freight Terminal")),
    ("West Road", "main", ("West Roundabout", "Westgate", "Station")),
    ("High Street", "centre", ("Station", "Market Square")),
    ("Old Bridge", "centre", ("Market Square", "Cathedral")),
    ("King Street", "centre", ("Cathedral", "Town Hall")),
    ("East Road", "main", ("Town Hall", "Eastgate", "East Roundabout")),
    ("Orchard Way", "suburb", ("West Roundabout", "Orchards", "Hospital")),
    ("Mill Lane", "main", ("Hospital", "Mill Corner")),
    ("Mill Bridge", "suburb", ("Mill Corner", "Weir Cottages")),
    ("College Road", "school", ("Weir Cottages", "College")),
    ("Stadium Way", "suburb", ("College", "Stadium", "East Roundabout")),
    ("Heath Road", "country", ("Hospital", "Heath Junction", "Mill Corner")),
    ("Beacon Hill", "country", ("Weir Cottages", "Beacon Junction")),
    ("Pinewood Drive", "country", ("Stadium", "Pinewood Lay-by")),
    ("Quarry Lane", "country", ("Quarry Lay-by", "Orchards")),
    ("Chapel Street", "suburb", ("Orchards", "Westgate", "Allotments")),
    ("Station Road", "main", ("Hospital", "Station", "School")),
    ("Riverside", "suburb", ("Station", "Mill Corner")),
    ("Fish Street", "centre", ("Mill Corner", "Market Square", "Tannery")),
    ("Abbey Walk", "centre", ("Weir Cottages", "Cathedral", "Quayside")),
    ("Castle Street", "main", ("College", "Town Hall", "Library")),
    ("Park Avenue", "suburb", ("Stadium", "Eastgate", "Parkside")),
    ("Garden Lane", "country", ("Chemical Works", "Allotments")),
    ("School Lane", "school", ("Allotments", "School", "Tannery")),
    ("Ferry Bridge", "suburb", ("Tannery", "Quayside")),
    ("Park Road", "suburb", ("Quayside", "Library", "Parkside", "Freight Terminal")),
    ("Kiln Lane", "country", ("Chemical Works", "Brickfields", "Level Crossing")),
    ("Railway Terrace", "country", ("Allotments", "Level Crossing", "Gasworks Lay-by")),
    ("Gas Street", "suburb", ("Level Crossing", "Tannery", "Gasworks Lay-by")),
    ("Lift Bridge", "lift bridge", ("Gasworks Lay-by", "Docks")),
    ("The Wharf", "suburb", ("Quayside", "Docks", "Library")),
    ("Dock Road", "docks", ("Docks", "Timber Yard")),
    ("Sawmill Lane", "country", ("Timber Yard", "Parkside")),
    ("Marsh Lane", "country", ("Timber Yard", "Marsh Farm", "Freight Terminal")),
)

# How far a stretch bows to the left of the straight line, as a share of its length.
BOWS = {
    ("West Roundabout", "Quarry Lay-by"): 0.12,
    ("Quarry Lay-by", "Heath Junction"): 0.12,
    ("Heath Junction", "Beacon Junction"): 0.06,
    ("Beacon Junction", "Pinewood Lay-by"): 0.11,
    ("Pinewood Lay-by", "East Roundabout"): 0.12,
    ("Chemical Works", "Brickfields"): -0.12,
    ("Marsh Farm", "Freight Terminal"): -0.12,
    ("Timber Yard", "Marsh Farm"): -0.06,
}

LAY_BYS = ("Quarry Lay-by", "Pinewood Lay-by", "Gasworks Lay-by")

_RIVER = (
    (5.8, 8.4), (6.0, 7.8), (6.3, 7.1), (6.42, 6.5), (6.35, 5.8), (6.2, 5.1), (6.1, 4.5), (6.1, 3.8),
    (6.07, 3.1), (5.95, 2.4), (5.8, 1.7), (5.75, 1.0), (5.85, 0.3), (6.1, -0.2),
)  # fmt: skip
_CENTRE = (
    (3.6, 4.2), (4.1, 4.8), (5.2, 5.05), (6.6, 5.1), (7.9, 4.85), (8.55, 4.2), (8.45, 3.5), (7.5, 3.1),
    (6.1, 3.0), (4.8, 3.1), (3.9, 3.5), (3.6, 4.2),
)  # fmt: skip
LANDMARKS = (Landmark("Town centre", "area", _CENTRE), Landmark("River Wend", "water", _RIVER))
