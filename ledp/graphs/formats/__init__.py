"""Readers of graph files. Each turns a `Document` into a `Listing`; `read` chooses among them."""
