"""Exact optima and scores: the experimenter's side, which needs the true graph."""
