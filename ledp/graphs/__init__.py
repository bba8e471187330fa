"""The graph, and the ways to get one."""
