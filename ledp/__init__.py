"""A simulator and auditor for local edge differential privacy."""

__version__ = "1.0.0"
