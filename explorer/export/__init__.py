"""Results in forms that leave the app: tables, GeoJSON and the report."""
