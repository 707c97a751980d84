"""Road networks. A reader gives a `RoadMap`, and a `RoadModel` turns that into a `Network`."""
