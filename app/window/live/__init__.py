"""Recording from sensors on the network."""
