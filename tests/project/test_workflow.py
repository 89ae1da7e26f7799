"""The GitHub workflow cannot run here, but it can be held to GitHub's schema."""

import subprocess
import sys

from course import ROOT

WORKFLOW = ROOT / ".github" / "workflows" / "checks.yml"


def fits_the_schema(path):
    check = [sys.executable, "-m", "check_jsonschema", "--builtin-schema=vendor.github-workflows"]
    return subprocess.run([*check, path], capture_output=True).returncode == 0


def test_the_workflow_fits_the_schema_and_a_misspelt_one_does_not(tmp_path):
    assert fits_the_schema(WORKFLOW)
    misspelt = tmp_path / "checks.yml"
    misspelt.write_text(WORKFLOW.read_text(encoding="utf-8").replace("runs-on", "run-on"))
    assert not fits_the_schema(misspelt)
