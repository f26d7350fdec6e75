import pytest

from chron_xl.core.errors import InputError
from chron_xl.files.reading import ChoiceError, ReadOptions, read_data, steps
from chron_xl.files.reading.advice import choices_in
from chron_xl.files.reading.audit import ALTERED, UNPLACED
from chron_xl.files.reading.notes import Notes
from tests.files.reading.support import as_text


@pytest.fixture
def read(tmp_path):
    """Save rows, text or bytes as a file, and read it with these options."""

    def save_and_read(content, delimiter=",", **options):
        content = as_text(content, delimiter) if isinstance(content, list) else content
        path = tmp_path / "data.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_data(path, ReadOptions(**options))

    return save_and_read


@pytest.fixture(autouse=True)
def watched(monkeypatch):
    """Hold every read of these tests to the invariant, and follow the advice of every refusal.

    Returns the function that ends the watch.
    """
    plain = steps._asking

    def follow(sheets, name, choices, asked):
        for choice in choices:
            try:
                yield plain(sheets, name, choice.options, Notes())
            except ChoiceError as error:
                assert str(error) not in asked, f"{choice.label} leads back to: {error}"
                yield from follow(sheets, name, error.choices, [*asked, str(error)])
            except InputError as error:
                pytest.fail(f"{asked[-1]}\n{choice.label} leads to: {error}")

    def checked(data):
        assert not any(one.startswith((UNPLACED[:-3], ALTERED[:-3])) for one in data.notes)
        assert data.notes[: len(data.warnings)] == data.warnings
        return data

    def watch(sheets, name, options, notes):
        try:
            data = checked(plain(sheets, name, options, notes))
        except ChoiceError as error:
            assert list(map(checked, follow(sheets, name, error.choices, [str(error)])))
            raise
        for series, reason in data.unreadable.items():
            for mended in follow(sheets, name, choices_in(reason, options), [reason]):
                assert mended.unreadable.get(series) != reason
        return data

    monkeypatch.setattr(steps, "_asking", watch)
    return lambda: monkeypatch.setattr(steps, "_asking", plain)
