import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.sparse.csgraph import dijkstra

from hybridroute import InputError, NoRouteError
from hybridroute.solver import expanded, expanded_network, replay
from tests.solver import cases, naive
from tests.solver.cases import FIGURE_1B, instance


def shortest_in(network):
    """The fuel, edges and α of the shortest path in an explicit network, by scipy."""
    graph = network.graph
    fuel, previous = dijkstra(graph, indices=network.supersource, return_predecessors=True)
    arcs, node = [], network.supertarget
    while previous[node] >= 0:
        first, stop = graph.indptr[previous[node] : previous[node] + 2]
        arcs.insert(0, first + np.searchsorted(graph.indices[first:stop], node))
        node = previous[node]
    return fuel[network.supertarget], network.edge[arcs[1:-1]], network.alpha[arcs[1:-1]]


def test_it_approaches_every_known_optimum_as_levels_grow(samples):
    feasible = [(case, optimum) for case, optimum in samples.values() if optimum]
    for levels, allowed in ((10, 0.2), (100, 0.02), (1000, 0.002)):
        for case, optimum in feasible:
            solution = expanded(case, levels=levels)
            assert (
                solution.lower_bound - 1e-9 <= optimum <= naive.checked_fuel(case, solution) + 1e-9
            )
            assert solution.fuel <= (1 + allowed) * optimum


@pytest.mark.parametrize("kind", ["constant", "nonconvex", "holding", "wild"])
@settings(max_examples=40)
@given(data=st.data(), units=cases.UNITS, levels=st.integers(1, 30))
def test_neither_the_search_nor_the_explicit_network_invents_energy(kind, data, units, levels):
    case = data.draw(cases.instances(kind))
    optimum, case = naive.optimum(case), cases.scaled(case, **units)
    distance, edges, alphas = shortest_in(expanded_network(case, levels=levels))
    slack = 1e-7 * units["fuel"]
    try:
        solution = expanded(case, levels=levels)
    except NoRouteError:
        assert distance == math.inf
        return
    fuel = naive.checked_fuel(case, solution)
    assert solution.lower_bound - slack <= optimum * units["fuel"] <= fuel + slack
    assert fuel <= distance + slack
    if distance < math.inf:
        assert replay(case | {"spill": True}, edges, alphas).fuel == pytest.approx(
            distance, abs=slack
        )


def test_levels_that_fit_the_curves_give_the_optimum_in_both_forms():
    distance, edges, alphas = shortest_in(expanded_network(FIGURE_1B, levels=50))
    assert distance == pytest.approx(8.8)
    assert replay(FIGURE_1B, edges, alphas).fuel == pytest.approx(8.8)
    assert expanded(FIGURE_1B, levels=50).fuel == pytest.approx(8.8)


def test_rounding_down_does_not_make_room_in_a_strict_battery():
    case = instance(("s", "v", [1], [0.1]), ("v", "t", [1], [-1]), initial=5)
    assert shortest_in(expanded_network(case, levels=5))[0] == math.inf
    with pytest.raises(NoRouteError, match="More levels may"):
        expanded(case, levels=5)


def test_constant_curves_that_use_up_the_battery_need_no_level_in_between():
    case = instance(("s", "v", [1], [math.pi]), ("v", "t", [1], [5 - math.pi]), initial=5)
    assert expanded(case, levels=3).fuel == 2


def test_epsilon_picks_enough_levels(samples):
    for name, (case, optimum) in samples.items():
        if name.startswith("acyclic"):
            solution = expanded(case, epsilon=0.05)
            assert (
                solution.lower_bound - 1e-9 <= optimum <= naive.checked_fuel(case, solution) + 1e-9
            )
            assert solution.fuel <= 1.05 * solution.lower_bound
            assert not solution.warnings


def test_epsilon_warns_where_the_conditions_fail():
    assert "condition II fails" in expanded(FIGURE_1B, epsilon=0.1).warnings[0]


def test_epsilon_needs_bounded_exchange_rates():
    with pytest.raises(InputError, match="unbounded exchange rate"):
        expanded(instance(("s", "t", [0, 1, 2], [1, 1, 0])), epsilon=0.1)


@pytest.mark.parametrize("options", [{"levels": 10**7}, {"levels": 10**400}, {"epsilon": 1e-9}])
def test_a_huge_network_is_refused_with_an_estimate(options):
    with pytest.raises(InputError, match=r"would need an estimated .* GB of memory"):
        expanded(FIGURE_1B, **options)


def test_a_huge_explicit_network_is_refused_with_an_estimate():
    with pytest.raises(InputError, match=r"would need an estimated .* GB of memory"):
        expanded_network(FIGURE_1B, levels=10_000)
