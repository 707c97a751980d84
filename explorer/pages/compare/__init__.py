"""The Compare page: two fronts of one trip."""
