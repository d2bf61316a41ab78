import pytest

from certify.manuscript.files import Folder
from certify.manuscript.reading import passages


@pytest.fixture
def write(tmp_path, monkeypatch):
    """Save a file in the paper's folder, which is the working folder."""
    folder = (tmp_path / "paper").resolve()
    folder.mkdir()
    monkeypatch.chdir(folder)

    def save(text, name="paper.tex"):
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(text if isinstance(text, bytes) else text.encode())
        return folder / name

    return save


@pytest.fixture
def read(write):
    """The readings of a document, in order."""

    def readings(text):
        file = write(text)
        return [reading for passage in passages(file, Folder(file.parent)) for reading in passage.readings]

    return readings


@pytest.fixture
def texts(read):
    """Each link without its spaces, or "!" and its fault."""
    return lambda text: [f"!{r.fault}" if r.fault else r.text.replace(" ", "") for r in read(text)]
