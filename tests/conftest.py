import json
import os
import tempfile

import pytest
from attrs import frozen
from hypothesis import HealthCheck, settings

from virole.cli.main import main
from virole.core.memory import collect_less_often, one_thread_for_matrices

settings.register_profile(
    "quick",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=25,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("quick")
collect_less_often()
one_thread_for_matrices()

# Files that need the same slow results, which a process keeps: the evidence and the audit's curves, or the app.
TOGETHER = {
    "evidence": (
        *("test_coverage", "test_published", "test_commands", "test_manual", "test_examples", "test_field_trials"),
        *("test_firmness", "test_hypotheses", "test_promises", "test_checks", "test_boil_over", "test_layouts"),
        *("test_no_inputs", "test_request", "test_gravity", "test_real_wordings", "test_real_tables", "test_showing"),
    ),
    "app": ("test_guards", "test_screens"),
}  # fmt: skip


def pytest_configure(config):
    """The tests share one cache, which starts empty and is not the user's. CI names one for all its runs."""
    if not hasattr(config, "workerinput"):
        folder = tempfile.TemporaryDirectory()
        config.add_cleanup(folder.cleanup)
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # or each new process would compile Virole again
        os.environ["VIROLE_CACHE"] = os.environ.get("VIROLE_TEST_CACHE", folder.name)
    else:  # every core is busy: a second process would only load Virole again
        os.environ["VIROLE_ONE_PROCESS"] = "1"


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """A file's tests stay in one process, which makes their fixtures once."""
    for item in items:
        if not item.get_closest_marker("xdist_group"):
            group = next((name for name, files in TOGETHER.items() if item.path.stem in files), None)
            item.add_marker(pytest.mark.xdist_group(group or item.nodeid.partition("::")[0]))


@frozen
class Outcome:
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def cli(capsys, monkeypatch):
    """Run the command in this process, in English unless told otherwise."""
    monkeypatch.setenv("LC_ALL", "C.UTF-8")

    def run(*arguments):
        code = main([str(argument) for argument in arguments])
        return Outcome(code, *capsys.readouterr())

    return run
