"""The Trips page: a route for each row of a table."""
