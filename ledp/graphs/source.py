"""The `graph:` block of a scenario: where a graph comes from, and how to read it."""

from pathlib import Path
from typing import Self

import numpy as np
from pydantic import BaseModel, ConfigDict, Field, model_validator

from ledp.graphs.generators import Generator
from ledp.graphs.interop import list_networkx
from ledp.graphs.listing import Listing, LoadedGraph, simplify
from ledp.graphs.text import read_text
from ledp.graphs.weights import Cycle, weigh

__all__ = ["GraphSource", "LoadedGraph"]

BUILTINS = {
    "karate": "karate_club_graph",
    "les-miserables": "les_miserables_graph",
    "florentine-families": "florentine_families_graph",
    "davis-southern-women": "davis_southern_women_graph",
}


class GraphSource(BaseModel):
    """Exactly one of `file`, `builtin`, `generate` and `dataset`, and the settings for it."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    file: Path | None = Field(None, description="A graph file, relative to the scenario.")
    builtin: str | None = Field(None, description=f"One of {', '.join(BUILTINS)}.")
    generate: Generator | None = Field(None, description="A seeded random graph.")
    dataset: str | None = Field(None, description="A SNAP graph, downloaded once.")
    directed: bool = Field(False, description="Whether edges keep their direction.")
    nodes: Path | None = Field(None, description="The public node list, with any weights.")
    weights: str | Cycle | None = Field(None, description="The weight column or attribute.")
    format: str | None = Field(None, description="The file's format.")
    columns: tuple[int | str, int | str] | None = Field(None, description="The two columns.")
    header: bool | None = Field(None, description="Whether the first row names the columns.")

    @model_validator(mode="after")
    def _has_one_origin(self) -> Self:
        if sum(x is not None for x in (self.file, self.builtin, self.generate, self.dataset)) != 1:
            raise ValueError("give exactly one of file, builtin, generate and dataset")
        return self

    @property
    def name(self) -> str:
        if self.file:
            return self.file.stem
        return self.generate.kind if self.generate else str(self.builtin or self.dataset)

    def relative_to(self, folder: Path) -> Self:
        paths = {"file": self.file, "nodes": self.nodes}
        return self.model_copy(
            update={key: (folder / path).absolute() for key, path in paths.items() if path}
        )

    def load(self, weighted: bool = False) -> LoadedGraph:
        listing = self._listing()
        loaded = simplify(listing, self.name, "edge-list", self.directed)
        return weigh(loaded, listing, self.name, self.weights, weighted)

    def _listing(self) -> Listing:
        if self.generate:
            graph = self.generate.graph(self.directed)
            return Listing(np.arange(graph.n), *graph.edges())
        if self.builtin:
            import networkx as nx

            return list_networkx(getattr(nx, BUILTINS[self.builtin])())
        assert self.file
        lines = read_text(self.file, 2**30).replace(",", " ").splitlines()
        rows = [line.split()[:2] for line in lines if line[:1].isdigit()]
        pairs = np.array(rows[self.file.suffix == ".mtx" :], dtype=np.int64)
        names, ends = np.unique(pairs, return_inverse=True)
        return Listing(names, ends[:, 0], ends[:, 1], lists_nodes=False)
