"""Coins, noise and accounting."""
