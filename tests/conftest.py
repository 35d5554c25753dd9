import signal
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

import optform

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

# A job in the background inherits an ignored Ctrl-C, and would pass that on to the commands it tests.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    """Work in an empty folder, so that messages have short paths. Call it to write a file."""
    monkeypatch.chdir(tmp_path)

    def write(name, content):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return name

    return write


def pytest_sessionstart():
    """In a clone, a compiled module hides its source, so the tests would miss a later edit."""
    for built in Path(optform.__file__).parent.rglob(f"*{EXTENSION_SUFFIXES[0]}"):
        sources = built.parent.glob(f"{built.name.partition('.')[0]}.p*")
        if "site-packages" not in built.parts and any(
            source.stat().st_mtime > built.stat().st_mtime + 1 for source in sources
        ):
            pytest.exit(f"{built} is older than its source: run `pip install -e .` again", 2)
