"""The protocols that come with ledp, a file for each algorithm."""
