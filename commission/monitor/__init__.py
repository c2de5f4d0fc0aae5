"""Watches drives."""
