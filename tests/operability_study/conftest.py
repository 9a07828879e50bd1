import pytest

from hsmv_sim.api import operability


@pytest.fixture
def without_permit(monkeypatch):
    """Spares a test of the limits the further scans and runs that a study makes for its permit."""
    monkeypatch.setattr(operability, "_permits", lambda *_: [])
