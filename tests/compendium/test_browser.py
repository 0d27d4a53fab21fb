"""JupyterLab, as a reader meets it, in headless Chromium."""

import json
import os
import shutil
import subprocess
import sys
import time

import nbformat
import pytest

from eeglab._core import places
from eeglab.compendium.course import write_course

NOTEBOOK = "501_aseti_peaks"


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    """A server's folder, and the address of a file in it, with {} for the name."""
    tmp_path = tmp_path_factory.mktemp("lab")
    shutil.copy(places.notebooks() / f"{NOTEBOOK}.ipynb", tmp_path)
    folders = {
        f"JUPYTER{name}_DIR": str(tmp_path / name)
        for name in ("_RUNTIME", "_CONFIG", "_DATA", "LAB_SETTINGS", "LAB_WORKSPACES")
    }
    options = [
        "--no-browser",
        "--allow-root",
        "--ip=127.0.0.1",
        "--LabApp.expose_app_in_browser=True",
        "--LabApp.news_url=",
        "--LabApp.extension_manager=readonly",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    ]
    unwanted = ("MPLBACKEND", "EEGLAB_HEADLESS")
    environment = {key: value for key, value in os.environ.items() if key not in unwanted}
    server = subprocess.Popen(
        [sys.executable, "-m", "jupyterlab", *options], cwd=tmp_path, env=environment | folders
    )
    try:
        deadline = time.monotonic() + 120
        while not list(tmp_path.glob("_RUNTIME/jpserver-*-open.html")):
            assert server.poll() is None and time.monotonic() < deadline, "JupyterLab did not start"
            time.sleep(0.2)
        info = json.loads(next(tmp_path.glob("_RUNTIME/jpserver-*.json")).read_text())
        yield tmp_path, f"{info['url']}lab/tree/{{}}.ipynb?reset&token={info['token']}"
    finally:
        server.terminate()
        server.wait(60)


def test_a_slider_redraws_its_plot_in_jupyterlab(browser, lab):
    from playwright.sync_api import expect

    # Tall enough for the whole notebook: JupyterLab draws only the cells in view.
    page = browser.new_page(viewport={"width": 1300, "height": 9000})
    page.goto(lab[1].format(NOTEBOOK))
    expect(page.get_by_text("| Idle")).to_be_visible()
    page.evaluate("window.jupyterapp.commands.execute('notebook:run-all-cells')")
    box = page.locator(".widget-vbox", has=page.locator(".noUi-handle")).first
    plot = box.locator("img")
    expect(plot).to_be_visible()
    before = plot.get_attribute("src")

    box.locator(".noUi-handle").first.hover()
    track = box.locator(".noUi-base").first.bounding_box()
    page.mouse.down()
    page.mouse.move(track["x"] + 0.9 * track["width"], track["y"], steps=5)
    page.mouse.up()
    expect(plot).not_to_have_attribute("src", before)
    expect(plot).to_be_visible()
    assert page.locator("[data-mime-type='application/vnd.jupyter.error']").count() == 0
    assert "Traceback" not in page.locator(".jp-Notebook").inner_text()
    page.close()


def write_exercise(folder):
    code, prose = nbformat.v4.new_code_cell, nbformat.v4.new_markdown_cell
    folded = {"tags": ["solution"], "jupyter": {"source_hidden": True}}
    cells = [
        prose("# Why?\n\n<details><summary>Answer</summary>\n\nJust because.\n\n</details>"),
        code("from eeglab import Lesson\nlesson = Lesson('001_double')"),
        code("def double(x):\n    return None  # your code here"),
        code("@lesson.solution\ndef double(x):\n    return x + x", metadata=folded),
        code("lesson.check_function(double, [2, 3], [4, 6], mistakes={'A square.': [4, 9]})"),
        code("if lesson.solved(double):\n    print('Twice 21 is', double(21))"),
    ]
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    notebook = nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": kernel})
    folder.mkdir(exist_ok=True)
    nbformat.write(notebook, folder / "001_double.ipynb")


@pytest.mark.parametrize("copy", ["source", "course"])
def test_run_all_judges_the_students_own_answer(browser, lab, copy):
    from playwright.sync_api import expect

    folder, address = lab
    write_exercise(folder / "source")
    write_course(folder / "source", folder / "course")
    page = browser.new_page(viewport={"width": 1300, "height": 1500})
    page.goto(address.format(f"{copy}/001_double"))
    expect(page.get_by_text("| Idle")).to_be_visible()
    notebook = page.locator(".jp-Notebook:visible")
    shown = notebook.locator(".jp-OutputArea-output")
    for answer, verdict in [(None, "Not answered"), ("x * x", "A square"), ("2 * x", "21 is 42")]:
        if answer:
            editor = notebook.locator(".jp-CodeCell").nth(1).locator(".cm-content")
            editor.click()
            page.keyboard.press("ControlOrMeta+a")
            page.keyboard.insert_text(f"def double(x):\n    return {answer}")
        page.evaluate("window.jupyterapp.commands.execute('notebook:run-all-cells')")
        expect(shown.filter(has_text=verdict)).to_be_visible()
        assert shown.filter(has_text="Correct").count() == (answer == "2 * x")
        assert "x + x" not in notebook.inner_text()

    assert "Just because" not in notebook.inner_text()
    notebook.locator("summary", has_text="Answer").click()
    expect(notebook.get_by_text("Just because.", exact=True).last).to_be_visible()
    if copy == "source":
        notebook.locator(".jp-InputPlaceholder .jp-Placeholder-content").click()
        expect(notebook).to_contain_text("x + x")
    page.close()
