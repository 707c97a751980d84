"""The networks that ship with the app."""
