"""The one path that changes a drive."""
