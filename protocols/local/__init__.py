"""Protocols with an untrusted curator."""
