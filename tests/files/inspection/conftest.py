import pytest

from tolstudio.files.inspection.readers import Request, read_inspection


@pytest.fixture
def read(tmp_path):
    def run(text, name="parts.csv", written="utf-8", **options):
        (tmp_path / name).write_bytes(text.encode(written))
        return read_inspection(Request(tmp_path / name, **options))

    return run
