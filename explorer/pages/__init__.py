"""One package for each page of the app. Its `page.py` is a script, which nothing may import."""
