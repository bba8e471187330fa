"""What a node can compute from its own adjacency list."""
