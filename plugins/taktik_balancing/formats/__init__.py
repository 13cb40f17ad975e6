"""The text layouts of balancing instances."""
