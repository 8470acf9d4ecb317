import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numba
import pytest

import hybridroute as hr
from hybridroute.demo.region import DESTINATION, ORIGIN
from hybridroute.planning.corridor import moves
from hybridroute.solver import bounds, labels


@pytest.mark.parametrize(
    ("kernel", "operation"),
    [
        (bounds._relax, "fadd"),
        (labels.run_labels, "fadd"),
        (moves._gather, "fmul"),
    ],
    ids=["sweep", "labels", "curves"],
)
def test_the_inner_loops_vectorise(demo_network, kernel, operation):
    hr.Router(demo_network).route(ORIGIN, DESTINATION)
    # Code that came from the cache cannot be inspected.
    options = {key: value for key, value in kernel.targetoptions.items() if key != "nopython"}
    fresh = numba.njit(kernel.py_func, **options)
    fresh.compile(kernel.signatures[0])
    assert re.search(
        rf"{operation} <\d+ x (double|float)>", fresh.inspect_llvm(fresh.signatures[0])
    )


def test_an_upgrade_in_place_reaches_a_kernel_in_a_file_that_did_not_change(tmp_path):
    package = tmp_path / "hybridroute"
    shutil.copytree(Path(hr.__file__).parent, package, ignore=shutil.ignore_patterns("__pycache__"))
    (package / "outer.py").write_text(
        "from hybridroute._compute.jit import kernel\n"
        "from hybridroute.inner import inner\n"
        "outer = kernel(lambda: inner())\n"
    )

    def install_and_run(answer):
        (package / "inner.py").write_text(
            "from hybridroute._compute.jit import subroutine\n"
            f"@subroutine\ndef inner(): return {answer}\n"
        )
        code = "from hybridroute.outer import outer; print(outer())"
        result = subprocess.run(
            [sys.executable, "-B", "-c", code],
            cwd=tmp_path,
            env=os.environ | {"NUMBA_CACHE_DIR": ""},
            capture_output=True,
            text=True,
            check=True,
        )
        return int(result.stdout), "Compiling" in result.stderr

    assert install_and_run(1) == (1, True)
    assert install_and_run(1) == (1, False)
    assert install_and_run(2) == (2, True)
    assert len(list(package.rglob("*.nbi"))) == 1
