"""Lenze 9300 and ECS, reached through a CANopen gateway."""
