import pytest

pytest.register_assert_rewrite("tests.reading.support")

from chron_xl.files.reading import ReadOptions, read_data  # noqa: E402
from tests.files.reading.support import as_text  # noqa: E402


@pytest.fixture
def read(tmp_path):
    """Save rows, text or bytes as a file, and read it with these options."""

    def save_and_read(content, delimiter=",", **options):
        content = as_text(content, delimiter) if isinstance(content, list) else content
        path = tmp_path / "data.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_data(path, ReadOptions(**options))

    return save_and_read
