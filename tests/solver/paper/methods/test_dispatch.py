import json
import math

import pytest

from hybridroute import InputError, solver
from tests.processes import modules_loaded_by
from tests.solver.cases import FIGURE_1B


@pytest.mark.parametrize("method", ["exact", "expanded", "fptas"])
def test_the_answer_is_plain_json_and_reports_the_conditions(method):
    document = solver.solve(FIGURE_1B, method=method).to_dict()
    assert json.loads(json.dumps(document, allow_nan=False)) == document
    assert set(document["path"][0]) == {"edge", "alpha", "fuel", "charge"}
    assert document["method"] == method
    assert document["conditions"]["condition_ii"]["cycle"]["edges"] == [2]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "best"}, "Choose exact, expanded or fptas"),
        ({"levels": 10}, "exact method takes no levels"),
        ({"epsilon": 0.1}, "exact method takes no epsilon"),
        ({"method": "fptas", "levels": 10}, "fptas method takes no levels"),
        ({"method": "fptas", "epsilon": 0}, "epsilon must be"),
        ({"method": "fptas", "epsilon": math.nan}, "epsilon must be"),
        ({"method": "expanded", "levels": 0}, "levels must be"),
        ({"method": "expanded", "levels": 2.5}, "levels must be"),
        ({"method": "expanded", "levels": 5, "epsilon": 0.1}, "not both"),
    ],
)
def test_options_that_make_no_sense_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        solver.solve(FIGURE_1B, **options)


def test_every_public_name_loads():
    assert [getattr(solver, name).__name__ for name in solver.__all__] == solver.__all__


def test_the_search_loads_without_the_papers_other_algorithms():
    assert "hybridroute.solver.paper" not in modules_loaded_by("import hybridroute.solver.search")
