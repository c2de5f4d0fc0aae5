"""A Modbus server of its own, so that it can go wrong at the level of bytes."""
