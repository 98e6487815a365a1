"""The curve through the nodes, and two ways to integrate it exactly."""
