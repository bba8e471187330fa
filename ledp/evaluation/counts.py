"""The true number of copies of a pattern."""

from ledp.errors import InputError
from ledp.graphs.graph import Graph
from ledp.model.kernels.copies import check_work, most_copies
from ledp.model.patterns import Pattern, read_pattern


def count_copies(graph: Graph, pattern: Pattern) -> int:
    """How many sets of the graph's edges form the pattern. Further edges among them are allowed."""
    try:
        pattern = read_pattern(pattern)
    except ValueError as error:
        raise InputError(f"the pattern {error}. Set evaluate: false to skip the count.") from error
    check_work(pattern, 1, graph.n, graph.degrees)
    return most_copies(graph, pattern, 0)
