"""The GitHub workflow cannot run here, but it can be held to GitHub's schema."""

import check_jsonschema
from click.testing import CliRunner
from course import ROOT

WORKFLOW = ROOT / ".github" / "workflows" / "checks.yml"


def fits_the_schema(path):
    """Run in this process, which has jsonschema already: a new one takes seconds to import it."""
    arguments = ["--builtin-schema=vendor.github-workflows", str(path)]
    result = CliRunner().invoke(check_jsonschema.main, arguments, catch_exceptions=False)
    return result.exit_code == 0


def test_the_workflow_fits_the_schema_and_a_misspelt_one_does_not(tmp_path):
    assert fits_the_schema(WORKFLOW)
    misspelt = tmp_path / "checks.yml"
    misspelt.write_text(WORKFLOW.read_text(encoding="utf-8").replace("runs-on", "run-on"))
    assert not fits_the_schema(misspelt)
