import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from hybridroute._compute.dissection import dissect


@given(st.lists(st.tuples(st.integers(0, 11), st.integers(0, 11)), min_size=1, max_size=40))
def test_every_link_is_ordered_once_whatever_its_loops_twins_and_islands(links):
    places = np.random.default_rng(0).random((12, 2))
    order = dissect(np.array(links), np.ones(len(links)), places)
    assert sorted(order) == list(range(len(links)))


def test_the_one_bridge_between_two_towns_comes_last():
    node = np.arange(72).reshape(2, 6, 6)
    rows = [
        np.column_stack([a.ravel(), b.ravel()])
        for a, b in [(node[:, 1:], node[:, :-1]), (node[:, :, 1:], node[:, :, :-1])]
    ]
    links = np.vstack([*rows, [[node[0, 5, 3], node[1, 0, 3]]]])
    places = np.column_stack(np.divmod(np.arange(72), 6))
    assert dissect(links, np.ones(len(links)), places.astype(float))[-1] == len(links) - 1
