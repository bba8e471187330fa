import numpy as np
import pytest
from scipy import stats

from ledp import InputError
from ledp.model import Degree, Gaussian, Geometric, Query
from ledp.model.messages import Network, RoundReports
from ledp.simulation.simulation import Simulation
from support.graphs import graph_of, karate
from support.runs import protocol, scripted, simulate


def rounds(graph, network, count=1, engine="agents", asked=None):
    asker = scripted(lambda _: [Query(Degree(), Geometric(50), asked=asked)] * count, pure=True)
    messages = simulate(graph, asker, 100 * count, network=network, engine=engine)
    return [message for message in messages if isinstance(message, RoundReports)], asker.heard


def test_reports_are_lost_and_late_as_often_as_the_network_says():
    network = Network(latency_ms=(1, 100), dropout=0.2, deadline_ms=75)
    (posted,), (heard,) = rounds(graph_of(4000, [(0, 1)]), network)
    counts = [len(posted.nodes), len(posted.late), len(posted.missing)]
    assert stats.chisquare(counts, [2400, 800, 800]).pvalue > 1e-3
    assert stats.chisquare(counts, [2220, 740, 1040]).pvalue < 1e-9
    assert posted.arrival_ms.max() == posted.time_ms == 75 < posted.late_ms.min()
    assert np.array_equal(np.flatnonzero(heard.heard), posted.nodes)


def test_a_protocol_sees_zero_or_its_own_stand_in_for_the_unheard():
    _, (reports,) = rounds(karate(), Network(dropout=0.5))
    assert 0 < reports.heard.sum() < 34
    assert np.array_equal(reports.values, karate().degrees * reports.heard)
    assert np.array_equal(reports.filled(karate().degrees), karate().degrees)


@pytest.mark.parametrize("engine", ["agents", "batch"])
@pytest.mark.parametrize(
    ("latency", "closes", "heard"),
    [(0, [0, 0], 34), (30, [30, 60], 34), (50, [50, 100], 34), (51, [50, 100], 0)],
)
def test_a_round_closes_when_all_are_in_or_at_the_deadline(engine, latency, closes, heard):
    posted, _ = rounds(karate(), Network(latency_ms=latency, deadline_ms=50), 2, engine)
    assert [each.time_ms for each in posted] == closes
    assert [len(each.nodes) for each in posted] == [heard, heard]


@pytest.mark.parametrize("engine", ["agents", "batch"])
@pytest.mark.parametrize("asked", [[], [33, 2]])
def test_only_the_asked_report(engine, asked):
    (posted,), _ = rounds(karate(), Network(), engine=engine, asked=asked)
    assert list(posted.nodes) == sorted(asked)
    assert list(posted.values) == list(karate().degrees[sorted(asked)])


def test_noise_is_uncorrelated_between_nodes_and_between_rounds():
    asker = scripted(lambda public: [Query(Degree(), Gaussian(50))] * 2000)
    simulate(graph_of(2, [(0, 1)]), asker, epsilon=100)
    u, v = np.array([reports.values for reports in asker.heard]).T
    assert stats.pearsonr(u, v).pvalue > 1e-3
    assert stats.pearsonr(u[1:], u[:-1]).pvalue > 1e-3
    assert stats.pearsonr(u, v + 0.3 * u).pvalue < 1e-9


def test_auto_takes_the_agents_while_the_run_is_small():
    engines = [
        Simulation(graph_of(n, []), protocol("dsg-ledp"), 1, 1e-6).engine for n in (300, 5000)
    ]
    assert engines == ["agents", "batch"]


def test_a_plan_past_the_limit_is_refused_with_its_size_and_its_cure():
    with pytest.raises(InputError, match=r"plans [\d,]{9,} rounds.*set protocol.rounds lower"):
        Simulation(graph_of(5000, []), protocol("dsg-ledp", preset="paper"), 1, 1e-6)
