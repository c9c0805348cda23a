"""The fast methods. Each computes what a definition states, and is tested against it."""
