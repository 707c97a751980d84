"""Stage 3: rewriting the main table until each row gives one arc, in one direction, at one time."""
