"""Random instances, and reruns of the papers' experiments."""
