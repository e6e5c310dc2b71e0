from types import SimpleNamespace

import pytest

import tolstudio
from tolstudio.cli.main import main


@pytest.fixture
def command(tmp_path, capsys):
    def run(name, project, *options):
        path = project
        if isinstance(project, tolstudio.Project):
            path = tmp_path / "project.tolproj"
            tolstudio.save(project, path)
        status = main([name, str(path), *map(str, options)])
        out, err = capsys.readouterr()
        return SimpleNamespace(status=status, out=out, err=err)

    return run
