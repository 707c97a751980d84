"""A view outside its session: in the address bar, or in a file."""
