import subprocess
import sys
from pathlib import Path


def test_the_model_is_within_six_percent_of_epas_tests(data):
    script = Path(__file__).parents[2] / "scripts" / "validate_vehicles.py"
    command = [sys.executable, script, "--data", data / "vehicles"]
    result = subprocess.run(command, capture_output=True, encoding="utf-8", errors="replace")
    assert result.returncode == 0, result.stdout + result.stderr
    assert "24 tests" in result.stdout
