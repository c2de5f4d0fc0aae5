"""Drives behind a PLC that offers them over OPC UA."""
