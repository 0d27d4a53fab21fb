import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest

import eeglab
from eeglab._core import places


class Project:
    """A scratch checkout: a copy of the package, and notebooks that the test writes."""

    def __init__(self, root):
        self.root, self.out = root, root / "figures"
        skip = shutil.ignore_patterns("__pycache__")
        shutil.copytree(Path(eeglab.__file__).parent, root / "eeglab", ignore=skip)
        for name in ("published", "reference"):
            shutil.copytree(places.bundled_data() / name, root / "data" / name)
        (root / "notebooks").mkdir()
        self.env = {key: value for key, value in os.environ.items() if "EEGLAB" not in key}
        self.env.update(EEGLAB_OFFLINE="1", PYTHONPATH=str(root))

    def notebook(self, name, *sources, parameters="seed = 0"):
        cells = [nbformat.v4.new_code_cell(parameters, metadata={"tags": ["parameters"]})]
        cells += [nbformat.v4.new_code_cell(source) for source in sources]
        kernel = {"name": "no-such-kernel", "display_name": "Gone", "language": "python"}
        notebook = nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": kernel})
        nbformat.write(notebook, self.root / "notebooks" / f"{name}.ipynb")

    def start(self, *arguments, cwd=None):
        return subprocess.Popen(
            [sys.executable, "-m", "eeglab", *arguments],
            cwd=cwd or self.root,
            env=self.env,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
        )

    def run(self, *arguments, cwd=None):
        process = self.start(*arguments, cwd=cwd)
        output = process.communicate(timeout=300)
        return subprocess.CompletedProcess(arguments, process.returncode, *output)

    def built(self, *arguments, cwd=None):
        """Build, and return the numbers of the notebooks that ran."""
        result = self.run("figures", *arguments, cwd=cwd)
        assert result.returncode == 0, result.stderr
        return sorted(line.split()[1][:3] for line in result.stdout.splitlines() if line[0] == "[")

    def record(self, name):
        return json.loads((self.out / f"{name}.json").read_text(encoding="utf-8"))


@pytest.fixture
def project(tmp_path):
    return Project(tmp_path / "a {path} with spaces")


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import expect, sync_playwright

    names = ("chromium", "chromium-browser", "google-chrome")
    path = next(filter(None, map(shutil.which, names)), None)
    if path is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("needs Chromium on PATH")
    expect.set_options(timeout=180_000)
    with sync_playwright() as playwright:
        flags = ["--disable-gpu", "--disable-quic", "--disable-background-networking"]
        yield playwright.chromium.launch(executable_path=path, args=flags)
