"""The Network page: choose, upload, generate or edit a network."""
