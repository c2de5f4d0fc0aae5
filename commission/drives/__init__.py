"""Profiles applied to transports and parameter channels."""
