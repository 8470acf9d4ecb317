"""For the tests that need a new process."""

import subprocess
import sys

COMMAND = sys.executable, "-m", "hybridroute"


def modules_loaded_by(code, *arguments):
    """The names of the modules that some Python code imports in a fresh interpreter."""
    command = [sys.executable, "-c", f"import sys\n{code}\nprint(*sys.modules)", *arguments]
    return set(subprocess.check_output(command, text=True).split())
