"""The repository's address, and the cell that sets a notebook up on Colab or Binder."""

import inspect
import subprocess
import sys
import tomllib

import pytest

from eeglab._core import places
from eeglab.compendium.book import launch, set_up

COMMIT = "0123456789" * 4
ROOT = places.PACKAGE.parent


@pytest.mark.parametrize(
    "address",
    [
        "https://github.com/OWNER/a.name/",
        "https://x-access-token:secret@github.com/OWNER/a.name.git",
        "git@github.com:OWNER/a.name.git",
        "ssh://git@github.com/OWNER/a.name",
    ],
)
def test_an_address_keeps_only_its_owner_and_name(address):
    assert launch.locate(address, COMMIT).address == "https://github.com/OWNER/a.name"


@pytest.mark.parametrize(
    "address",
    ["/home/secret/eeg", "https://me:secret@example.org/a/b", 'https://github.com/a/"secret'],
)
def test_another_address_is_refused_without_being_repeated(address):
    with pytest.raises(ValueError, match="OWNER/NAME") as error:
        launch.locate(address, COMMIT)
    assert "secret" not in str(error.value)


def test_githubs_variables_count_only_in_the_projects_own_workflow(monkeypatch, tmp_path):
    monkeypatch.setenv("GITHUB_SERVER_URL", "https://github.com")
    monkeypatch.setenv("GITHUB_REPOSITORY", "OWNER/NAME")
    monkeypatch.setenv("GITHUB_WORKSPACE", str(tmp_path))
    assert launch.locate(None, None) is None
    monkeypatch.setenv("GITHUB_WORKSPACE", str(ROOT))
    assert launch.locate(None, COMMIT) == launch.Remote("OWNER/NAME", COMMIT)


def test_the_workflow_pushes_what_the_buttons_open():
    workflow = (ROOT / ".github" / "workflows" / "publish.yml").read_text()
    assert f"path: book/{launch.FOLDER}\n" in workflow
    assert f"git push --force origin {launch.BRANCH}\n" in workflow


@pytest.mark.parametrize("imported", [False, True])
def test_set_up_spares_the_kernel_and_asks_for_a_restart_if_need_be(
    tmp_path, monkeypatch, imported
):
    """pip is replaced by a function that writes what pip would: a newer `toy`, and the package."""
    needs = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    calls = []

    def record(name, version, requirements=()):
        (folder := tmp_path / f"{name.replace('-', '_')}.dist-info").mkdir(exist_ok=True)
        lines = [f"Name: {name}", f"Version: {version}"]
        lines += [f"Requires-Dist: {each}" for each in requirements]
        (folder / "METADATA").write_text("\n".join(lines))
        (folder / "top_level.txt").write_text(name)
        (folder / "direct_url.json").write_text(COMMIT)

    def pip(command, **_):
        calls.append(command)
        record("eeglab-compendium", "1", [*needs, "jupyterlab; extra == 'lab'"])
        record("toy", "2")
        return subprocess.CompletedProcess(command, 0)

    def run(kernel):
        exec(f"{inspect.getsource(set_up)}\nset_up('URL', '{COMMIT}')", kernel)

    record("toy", "1")
    same_kernel = {}
    monkeypatch.setattr(subprocess, "run", pip)
    monkeypatch.setattr(
        sys, "path", [str(tmp_path), *(p for p in sys.path if "-packages" not in p)]
    )
    if imported:
        monkeypatch.setitem(sys.modules, "toy", sys)
        for _ in range(2):  # Running the cell again is no restart.
            with pytest.raises(RuntimeError, match=r"newer toy\. Now restart"):
                run(same_kernel)
    run({})
    assert [call[-1] for call in calls if "--no-deps" in call] == [f"git+URL@{COMMIT}"]
    asked = " ".join(calls[-1])
    assert "mne>=" in asked and "numba>=" in asked
    assert not any(name in asked for name in ("ipykernel", "ipywidgets>", "jupyterlab", "myst"))
