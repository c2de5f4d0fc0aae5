"""SEW MOVIDRIVE B and MOVIAXIS, reached by Modbus/TCP and the MOVILINK channel."""
