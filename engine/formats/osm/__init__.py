"""OpenStreetMap's own files."""
