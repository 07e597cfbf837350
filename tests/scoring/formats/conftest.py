import pytest

from scoring import formats
from scoring.formats.options import ReadOptions


@pytest.fixture
def read(tmp_path):
    """Read text or bytes as a file with no extension."""

    def read_content(content, **options):
        path = tmp_path / "upload"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return formats.read(path, ReadOptions(**options))

    return read_content
