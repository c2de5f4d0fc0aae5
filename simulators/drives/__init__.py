"""Converter families: their parameters, ratings and the face they show on the bus."""
