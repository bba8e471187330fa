"""What a protocol is written with. These names are public; the modules beneath them are not."""

from ledp.model.messages import Announcement, Query, Result
from ledp.model.nodes import by_decreasing
from ledp.model.noise import Gaussian, Geometric, Laplace, RandomizedResponse
from ledp.model.protocol import Protocol, Rounds
from ledp.model.public import Public
from ledp.model.reports import Reports
from ledp.model.rows import Rows
from ledp.model.statistics.base import Sensitivity, Statistic
from ledp.model.statistics.bits import AdjacencyBits
from ledp.model.statistics.counts import Degree, EarlierNeighbors
from ledp.privacy.accounting import Budget

__all__ = [
    "AdjacencyBits",
    "Announcement",
    "Budget",
    "Degree",
    "EarlierNeighbors",
    "Gaussian",
    "Geometric",
    "Laplace",
    "Protocol",
    "Public",
    "Query",
    "RandomizedResponse",
    "Reports",
    "Result",
    "Rounds",
    "Rows",
    "Sensitivity",
    "Statistic",
    "by_decreasing",
]
