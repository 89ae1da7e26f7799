import pytest

from redalloc_nb.drawing.style import Picture


@pytest.fixture
def unpainted(monkeypatch):
    """Painting takes most of an explorer's time, and a test of its numbers looks at no pixel."""
    monkeypatch.setattr(Picture, "png", lambda *_, **__: b"")
