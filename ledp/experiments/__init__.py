"""Scenarios, runs, attacks and sweeps."""
