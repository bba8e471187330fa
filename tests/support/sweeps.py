"""Small sweeps, a protocol that misbehaves on request, and reading what a sweep wrote."""

import csv
import json
from pathlib import Path

import pytest

from ledp.experiments.sweep import plots

PLUGIN = """
import os, signal, time
from pathlib import Path
from ledp.model import Degree, Gaussian, Protocol, Query, Result, by_decreasing

class Moody(Protocol):
    name = "moody"
    mood: str = "calm"

    def curator(self, public):
        diary, gate = Path("diary"), Path("gate")
        if self.mood == "raise":
            raise ZeroDivisionError("=not today")
        if self.mood == "exit":
            raise SystemExit(0)
        if self.mood == "print":
            print("chatter", flush=True)
        if self.mood == "die":
            os.kill(os.getpid(), signal.SIGKILL)
        if self.mood == "die-once" and not gate.exists():
            gate.touch()
            os.kill(os.getpid(), signal.SIGKILL)
        if self.mood == "stall":  # after a few runs, for as long as the gate is there
            with diary.open("a") as file:
                file.write(f"{public.coins.uniform()}\\n")
            while gate.exists() and len(set(diary.read_text().split())) > 6:
                Path(f"stalled-{os.getpid()}").touch()
                time.sleep(0.02)
        sigma = public.budget.sigma(l2=Degree().sensitivity().l2)
        reports = yield Query(Degree(), Gaussian(sigma / 2 if self.mood == "cheat" else sigma))
        return Result(nodes=by_decreasing(reports.values)[:10], estimate=reports.values.mean())
"""

BASE = {
    "graph": {"builtin": "karate"},
    "protocol": {"name": "degree-baseline"},
    "privacy": {"epsilon": 1, "delta": 1e-6},
    "grid": {"privacy.epsilon": [1, 2]},
    "repeats": 3,
    "seed": 5,
}


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    """In an empty folder but for the plugin, and with no plots: they are slow."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(plots, "MAX_PANELS", 0)
    Path("moody.py").write_text(PLUGIN.replace('Path("', f'Path({str(tmp_path)!r}, "'))
    return tmp_path


def sweep_file(name="s.yaml", **changes):
    """A key changed to None is left out."""
    Path(name).write_text(json.dumps({k: v for k, v in (BASE | changes).items() if v is not None}))
    return name


def moods(*values, **changes):
    return sweep_file(protocol="moody", grid={"protocol.mood": list(values)}, **changes)


def table(path):
    with Path(path).open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def results(folder):
    """Less the time, which is all that may differ between two sweeps."""
    rows = table(Path(folder, "results.csv"))
    return [{name: cell for name, cell in row.items() if name != "seconds"} for row in rows]


def journal_lines(folder):
    return Path(folder, "journal.jsonl").read_bytes().splitlines()[1:]
