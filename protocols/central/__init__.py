"""Protocols with a trusted curator."""
