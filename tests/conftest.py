"""Settings and fixtures that all tests share."""

import json
import os
from collections import Counter
from pathlib import Path

import pytest
from hypothesis import settings

STARTUP = Path(__file__).with_name("startup")
os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [os.getenv("PYTHONPATH"), str(STARTUP)]))

settings.register_profile("quick", derandomize=True, deadline=None, max_examples=50, database=None)
settings.load_profile("quick")

NO_PUBLIC_DATA = "the public test problems are not in ../shared/data"
EXCUSES = (NO_PUBLIC_DATA, "no git history")  # what no install can supply


def pytest_addoption(parser):
    parser.addoption(
        "--no-skips",
        action="store_true",
        help="fail a test that would skip for want of a browser or a package, as CI does",
    )


def forbid_skip(report, config):
    if config.getoption("--no-skips") and report.skipped and not hasattr(report, "wasxfail"):
        reason = report.longrepr[2]
        if not any(excuse in reason for excuse in EXCUSES):
            report.outcome, report.longrepr = "failed", f"--no-skips forbids this. {reason}"
    return report


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_runtest_makereport(item):
    return forbid_skip((yield), item.config)


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_make_collect_report(collector):
    return forbid_skip((yield), collector.config)


def pytest_terminal_summary(terminalreporter):
    """Sum up the skips: one line for those that an install would run, and one for the rest."""
    skips = terminalreporter.stats.get("skipped", [])
    reasons = Counter(report.longrepr[2].removeprefix("Skipped: ") for report in skips)
    excused = {why: n for why, n in reasons.items() if any(excuse in why for excuse in EXCUSES)}
    if others := reasons.total() - sum(excused.values()):
        advice = "`bash .ci/run` installs them, and -rs lists the tests"
        line = f"SKIPPED {others} that need the maintainers' tools or a browser: {advice}."
        terminalreporter.write_line(line, yellow=True)
    if excused:
        listed = "; ".join(f"{count} because {why}" for why, count in excused.items())
        terminalreporter.write_line(f"SKIPPED {listed}.", yellow=True, bold=True)


@pytest.fixture(scope="session")
def public_data():
    """The folder of public test problems, which is kept beside the project."""
    folder = Path(__file__).parents[2] / "shared" / "data"
    if not folder.is_dir():
        pytest.skip(NO_PUBLIC_DATA)
    return folder


@pytest.fixture(scope="session")
def public_problems(public_data):
    return json.loads((public_data / "problems.json").read_text(encoding="utf-8"))
