"""Transports. They know frames and nodes, and nothing about drives."""
