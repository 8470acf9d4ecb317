import subprocess
import sys
from pathlib import Path


def test_a_sample_of_other_makers_cars_by_name_is_within_seven_percent(data):
    script = Path(__file__).parents[2] / "scripts" / "validate_catalogue.py"
    command = [sys.executable, script, "--data", data, "--check"]
    result = subprocess.run(command, capture_output=True, encoding="utf-8", errors="replace")
    assert result.returncode == 0, result.stdout + result.stderr
    assert "tests of 27 cars" in result.stdout
