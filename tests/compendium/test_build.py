import csv
import io
import re
import sys
import time

import numpy as np
import pytest
from loopback import serve
from PIL import Image
from scipy.io import savemat

from eeglab._core import places
from eeglab.compendium import tour
from eeglab.compendium.timing import Forecast

LESSON = """
import pandas as pd
from eeglab import plots
from eeglab.lesson import verdicts
from eeglab.lesson.lesson import Lesson
lesson = Lesson("a name left over from a copy", globals())
"""
SAVE = "lesson.save(plots.figure(width=4, height=2)[0], pd.DataFrame({'seed': [seed]}))"


def claims(project):
    with (project.out / "claims.csv").open(encoding="utf-8") as table:
        return {row["id"]: row for row in csv.DictReader(table)}


def test_only_what_is_out_of_date_reruns(project):
    models = project.root / "eeglab" / "models"
    (models / "outer.py").write_text("def f():\n    from eeglab.models import inner\n")
    (models / "inner.py").write_text("X = 1\n")
    project.notebook("101_a", "from eeglab.models import outer")
    project.notebook("201_b", "print(size)", parameters="size = 3")
    assert project.built() == ["101", "201"]
    assert project.built(cwd=project.root / "notebooks") == []

    project.notebook("201_b", "print(size + 1)", parameters="size = 3")
    assert project.built() == ["201"]
    (models / "inner.py").write_text("X = 2\n")
    assert project.built() == ["101"]
    assert project.built("--set", "size=3") == []
    assert project.built("--set", "size=4") == ["201"]
    assert project.record("201_b")["parameters"] == {"size": 4}
    (project.out / "notebooks" / "101_a.ipynb").unlink()
    assert project.built("1") == ["101"]


def test_a_stand_in_is_announced_stamped_and_replaced_by_real_data(project):
    claim = "lesson.claim({!r}, verdicts.number(1, 1), published='1', measured='1', basis={!r})"
    project.notebook(
        "601_a",
        LESSON,
        "lesson.load('ghosh_n3')",
        SAVE,
        claim.format("hopf.hidden", "paper's data"),
        claim.format("maps.size", "simulation"),
    )

    def coloured_pixels():
        with Image.open(project.out / "601_a.png") as picture:
            return np.count_nonzero(np.ptp(np.asarray(picture.convert("RGB")), axis=-1) > 20)

    refused = project.run("figures", "--require-real-data")
    assert refused.returncode == 1
    assert "ghosh_n3" in refused.stderr
    assert "STAND-IN for ghosh_n3" in project.run("figures").stderr
    assert project.record("601_a")["data"] == {"ghosh_n3": "stand-in"}
    assert coloured_pixels() > 1000
    assert claims(project)["hopf.hidden"]["verdict"] == "not tested"
    assert claims(project)["maps.size"]["verdict"] == "reproduced"

    (project.root / "mine" / "ghosh_n3").mkdir(parents=True)
    file = project.root / "mine" / "ghosh_n3" / "eeg_nrem_n3_all_ch.mat"
    savemat(file, {"eeg_data": np.ones((62, 5000))})
    project.env["EEGLAB_DATA"] = "mine"
    assert project.built("--require-real-data", cwd=project.root / "notebooks") == ["601"]
    assert project.record("601_a")["data"] == {"ghosh_n3": "real"}
    assert coloured_pixels() == 0
    assert claims(project)["hopf.hidden"]["verdict"] == "reproduced"
    assert (project.out / "601_a.csv").read_text() == "seed\n0\n"
    assert (project.out / "601_a.pdf").read_bytes().startswith(b"%PDF")

    savemat(file, {"eeg_data": np.zeros((62, 5000))})
    assert project.built() == ["601"]


def test_a_failure_is_named_leaves_no_figure_and_stops_nothing_else(project):
    project.notebook("101_a", LESSON, SAVE, "lesson.slider(lambda x=seed: 1 / (1 - x), x=(0, 3))")
    assert project.built() == ["101"]
    project.notebook("102_b", "print('fine')")
    project.notebook("103_c", "import os; os._exit(1)")
    (project.root / "notebooks" / "104_d.ipynb").write_text("<<<<<<< not JSON")
    result = project.run("figures", "--set", "seed=1")
    assert result.returncode == 1
    assert "101_a failed: cell 5: ZeroDivisionError" in result.stderr
    assert "103_c failed: cell 3: the kernel died" in result.stderr
    assert "104_d failed" in result.stderr
    assert not list(project.out.glob("101_a*"))
    assert project.record("102_b")["parameters"] == {"seed": 1}


def test_a_cell_has_a_time_limit(project):
    project.notebook("101_a", "import time; time.sleep(100)")
    project.env["EEGLAB_CELL_SECONDS"] = "3"
    assert "cell 2 ran past 3 s" in project.run("figures").stderr


def test_a_killed_build_finishes_the_next_time(project):
    wait = """
import pathlib, time
if not pathlib.Path("reached").exists():
    pathlib.Path("reached").touch()
    time.sleep(60)
"""
    project.notebook("101_a", LESSON, SAVE, wait)
    process = project.start("figures")
    deadline = time.monotonic() + 120
    while not (project.root / "reached").exists() and time.monotonic() < deadline:
        time.sleep(0.1)
    process.kill()
    process.communicate()
    assert (project.out / "101_a.png").exists()
    assert project.built() == ["101"]
    assert project.built() == []


FOUR = ("101_a", "102_b", "103_c", "104_d")  # enough for their kernels to be forked


@pytest.mark.skipif(sys.platform != "linux", reason="kernels are forked on Linux alone")
def test_forked_kernels_share_nothing_and_fail_alone(project):
    fresh = """
import builtins, os, pathlib, sys
assert "seaborn" in sys.modules and "eeglab" not in sys.modules and not hasattr(builtins, "mark")
import numpy as np
builtins.mark = pathlib.Path(os.environ["EEGLAB_NOTEBOOK"]).write_text(str(np.random.random()))
"""
    endings = ("pass", "os._exit(1)", "import time; time.sleep(100)", "pass")
    for name, ending in zip(FOUR, endings, strict=True):
        project.notebook(name, fresh, ending)
    project.env["EEGLAB_CELL_SECONDS"] = "6"
    result = project.run("figures", "--jobs", "2")
    assert "2 built, 0 up to date, 2 failed" in result.stdout
    assert "102_b failed: cell 3: the kernel died" in result.stderr
    assert "103_c failed: cell 3 ran past 6 s" in result.stderr
    assert "under a minute left" in result.stdout
    assert len({(project.root / name).read_text() for name in FOUR}) == 4


def test_a_killed_build_leaves_no_process(project):
    for name in FOUR:
        project.notebook(name, "open('reached', 'w').close(); import time; time.sleep(200)")
    process = project.start("figures")
    deadline = time.monotonic() + 120
    while not (project.root / "reached").exists() and time.monotonic() < deadline:
        time.sleep(0.1)
    assert (project.root / "reached").exists()
    process.kill()
    process.communicate(timeout=60)  # This times out unless all who share its output have ended.


def test_the_time_left_follows_the_pace_and_the_longest_notebook():
    forecast = Forecast({"a": 30, "b": 100, "c": 20, "d": 400})
    assert forecast.left(["b", "c"], {"a": 10}, jobs=1) == pytest.approx(140)
    forecast.finish("a", 90)  # With the 30 s taken as usual, that is twice as slow.
    assert forecast.left(["b", "c"], {}, jobs=1) == pytest.approx(240)
    assert forecast.left(["c"], {"d": 100}, jobs=2) == pytest.approx(700)
    assert forecast.left([], {"c": 500}, jobs=2) > 0


def test_every_notebook_has_a_usual_time():
    assert set(Forecast().table) == {path.stem for path in places.notebooks().glob("*.ipynb")}


def test_the_tour_says_where_its_figures_are_even_among_older_copies(project, tmp_path):
    project.notebook("101_a", "raise SystemExit")
    project.run("init", str(tmp_path / "mine"))
    project.notebook("009_tour", LESSON, SAVE, "lesson.conclude('It **works**.')")
    result = project.run("figures", "--tour", cwd=tmp_path / "mine")
    assert f"{tmp_path / 'mine' / 'figures' / '009_tour.png'}\n\nIt works." in result.stdout


def test_the_tour_names_every_figure_that_its_notebook_saves():
    text = (places.notebooks() / f"{tour.NAME}.ipynb").read_text(encoding="utf-8")
    assert [*(f"{v}.png" for v in re.findall(r'variant=\\"(\w+)', text)), "png"] == list(tour.STOPS)


def test_text_parameters_stay_text(project):
    text = '"); raise SystemExit # {x} \\n é $HOME 007'
    project.notebook("101_a", f"assert label == {text!r}", parameters="label = ''")
    assert project.built("--set", f"label={text}") == ["101"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--set", "seeed=3"], "no parameter 'seeed'; choose from seed"),
        (["--set", "seed=three"], "like its default, 0"),
        (["--set", "seed"], "NAME=VALUE"),
        (["7"], "no chapter or notebook '7'"),
        (["--tour", "1"], "leave out either it or 1"),
        (["--jobs", "0"], "--jobs is 0"),
        (["--out", "."], "would overwrite the source notebooks"),
    ],
)
def test_bad_arguments_get_one_line(project, arguments, message):
    project.notebook("101_a", "pass")
    result = project.run("figures", *arguments)
    assert result.returncode == 1
    assert message in result.stderr
    assert result.stderr.count("\n") == 1


def test_init_keeps_the_readers_edits_and_builds_them(project, tmp_path):
    project.notebook("101_a", "pass")
    mine = tmp_path / "mine"
    project.run("init", str(mine))
    copy = mine / "101_a.ipynb"
    copy.write_text(copy.read_text().replace("seed = 0", "seed = 7"))
    assert "kept 1 of yours" in project.run("init", str(mine)).stdout
    assert project.built(cwd=mine) == ["101"]
    assert '"seed": 7' in (mine / "figures" / "101_a.json").read_text()


def test_a_path_that_the_terminal_cannot_show_is_no_failure(project, tmp_path):
    project.notebook("101_a", "pass")
    project.env["PYTHONIOENCODING"] = "cp1252"
    result = project.run("init", str(tmp_path / "Łąka"))
    assert result.returncode == 0
    assert r"\u0141\u0105ka" in result.stdout


@pytest.fixture
def server(project):
    """Serves `ghosh_n3`, and is the only address that the project knows."""
    packed = io.BytesIO()
    savemat(packed, {"eeg_data": np.ones((62, 5000))})
    with serve(packed.getvalue()) as server:
        (table,) = project.root.rglob("downloads.csv")
        row = f"ghosh_n3,eeg_nrem_n3_all_ch.mat,{server.url},,"
        table.write_text(f"data_set,file,url,checksum,min_lines\n{row}\n")
        project.env.update(EEGLAB_OFFLINE="0", no_proxy="127.0.0.1")
        project.notebook(
            "101_a", "import glob", "assert glob.glob('data/*/' + 'ghosh_n3' + '/*.mat')"
        )
        project.notebook("201_b", "pass")
        yield server


def test_a_notebook_waits_only_for_its_own_data(project, server):
    server.replies = ["wait"]
    process = project.start("figures")
    assert "201_b" in process.stdout.readline()
    server.done.set()
    assert "101_a" in process.communicate(timeout=120)[0]
    assert process.returncode == 0


def test_the_next_build_tries_a_failed_download_again(project, server):
    project.notebook("101_a", "'ghosh_n3'")
    server.replies = [403]
    refused = project.run("figures", "--require-real-data")
    assert (refused.returncode, "403 Forbidden" in refused.stderr) == (1, True)
    assert not (project.out / "101_a.json").exists()
    assert project.built() == ["101"]
    n_requests = len(server.requests)
    assert project.built() == []
    assert len(server.requests) > n_requests
    server.replies = ["whole"]
    assert project.built() == ["101"]
