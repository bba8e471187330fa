from typing import Literal

import numpy as np
import pytest
from scipy.stats import chi2

from ledp.model import (
    AdjacencyBits,
    Degree,
    EarlierNeighbors,
    Gaussian,
    Geometric,
    Query,
    RandomizedResponse,
    Statistic,
)
from ledp.model.mechanisms.answers import Answers, NoisyAnswers
from ledp.model.mechanisms.base import History
from ledp.model.nodes import Objection
from ledp.model.statistics.shares import EdgeShares
from support.graphs import graph_of, karate
from support.peeling import public_of, vault_of


def test_the_answers_are_the_statistic_plus_noise_of_the_stated_size():
    graph = graph_of(4000, [(0, v) for v in range(1, 4000)])
    errors = NoisyAnswers(Degree(), Gaussian(10)).evaluate(vault_of(graph)).values - graph.degrees
    tails = [chi2.sf((errors**2).sum() / sigma**2, graph.n) for sigma in (7, 10, 13)]
    assert tails[0] < 1e-9 and 0.005 < tails[1] < 0.995 and tails[2] > 1 - 1e-9


@pytest.mark.parametrize("noise", [Gaussian(3), Geometric(0.5)])
def test_it_costs_what_the_local_query_does(noise):
    cost = NoisyAnswers(Degree(), noise).cost(public_of(karate()), History())
    assert cost == Query(Degree(), noise).cost()
    assert cost.mu_squared == pytest.approx(2 / 9) or cost.epsilon == 1


@pytest.mark.parametrize(
    ("statistic", "noise", "reason"),
    [
        ({"kind": "from_the_future"}, Gaussian(1), "own statistics"),
        (Degree(), {"kind": "from_the_future"}, "own statistics"),
        (AdjacencyBits(), RandomizedResponse(1), "not adjacency bits"),
        (EarlierNeighbors([0, 1]), Gaussian(1), "not 34"),
        (EdgeShares([0] * 34), Geometric(1), "fraction"),
    ],
)
def test_it_objects_to_what_it_cannot_vouch_for(statistic, noise, reason):
    with pytest.raises(Objection, match=reason):
        NoisyAnswers(statistic, noise).check(public_of(karate()))


def test_a_users_statistic_cannot_borrow_its_standing():
    class Borrowed(Statistic):
        __module__ = "example"
        kind: Literal["borrowed"] = "borrowed"

    with pytest.raises(Objection, match="own statistics"):
        NoisyAnswers(Borrowed(), Gaussian(1)).check(public_of(karate()))


@pytest.mark.parametrize("shape", [(0,), (33,), (34, 2)])
def test_it_objects_to_answers_of_another_shape(shape):
    answers = Answers(values=np.zeros(shape, dtype=int))
    with pytest.raises(Objection, match="one answer"):
        NoisyAnswers(Degree(), Gaussian(1)).check_output(answers, public_of(karate()))
