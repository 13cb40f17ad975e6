"""The one path by which every solver runs."""
