import pytest

import sweepcore as sc


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    """Writes some text or bytes to a file, and reads that as a measurement."""
    folder = tmp_path_factory.mktemp("measured")

    def written_and_read(content, name="a.s2p", **options):
        (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return sc.read_touchstone(folder / name, **options)

    return written_and_read
