"""A PLC's OPC UA server in front of any simulated drive."""

from simulators.opcua.server import NAMESPACE, OpcUaServer, serve

__all__ = ["NAMESPACE", "OpcUaServer", "serve"]
