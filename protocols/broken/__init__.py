"""Protocols that are NOT private, on purpose: exhibits for the audit to catch."""
