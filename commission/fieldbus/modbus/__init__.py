"""Modbus TCP, RTU and RTU over TCP. Start at `lines.Lines`."""
