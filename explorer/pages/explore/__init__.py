"""The Explore page: criterion space beside the map."""
