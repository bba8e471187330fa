"""Checks on transcripts."""
