"""A transcript as one HTML page."""
