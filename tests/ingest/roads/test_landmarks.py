import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from hybridroute._compute.ragged import owners


def test_no_turn_is_quicker_than_the_landmarks_allow(region):
    network = region("monaco")
    turns, rows = network.turns, network.landmark_s
    step_s = turns.duration_s.astype(float) + network.edges.duration_s[turns.to_edge]
    bound_s = (rows[owners(turns.first_out)] - rows[turns.to_edge]).max(axis=1)
    assert (bound_s <= step_s).all()


def test_the_bound_is_most_of_the_true_time(region):
    network = region("monaco")
    turns, rows = network.turns, network.landmark_s
    step_s = turns.duration_s.astype(float) + network.edges.duration_s[turns.to_edge]
    graph = csr_array((step_s, turns.to_edge, turns.first_out), shape=(len(rows),) * 2, copy=True)
    starts = np.random.default_rng(0).choice(len(rows), 30)
    true_s = dijkstra(graph, indices=starts)
    bound_s = (rows[starts, None] - rows).max(axis=2)
    far = np.isfinite(true_s) & (true_s > 60)
    assert (bound_s <= true_s).all()
    assert np.median(bound_s[far] / true_s[far]) > 0.8
