"""Simulated drives and machines. They share no code with the product, and are not hardware."""
