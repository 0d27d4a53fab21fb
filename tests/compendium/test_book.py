"""The book: one small one, with a notebook in every state, as files and in Chromium."""

import contextlib
import html
import io
import re
import shutil
from types import SimpleNamespace
from urllib.parse import unquote

import nbformat
import pandas as pd
import pytest

import eeglab
from eeglab._core import places
from eeglab.compendium.book import delivery, pages, prose, write_book
from eeglab.compendium.book.links import Links
from eeglab.compendium.build import build
from eeglab.compendium.cli import main
from eeglab.lesson import outputs

COMMIT = "0123456789" * 4
NAME = "<img src=x onerror=alert(1)> {sub}`x` ![](/a.png) [a](/b.txt)"  # of a user's channel
OPENING = (
    r"""# Does a wombat dream?

See [the next](102_failed.ipynb#Why-so), the [glossary](../docs/glossary.md),
[a table](../data/published/claims.csv) and [nothing](999_gone.ipynb). Here $x^2$ is
% of the whole.

$$y = """
    + " + ".join(f"a_{{{i}}}" for i in range(20))
    + """$$

<details><summary>Answer</summary>

Just because.

</details>"""
)
RUN = rf"""
import pandas as pd
from eeglab import Lesson, plots
lesson = Lesson("101_good")
lesson.load("ghosh_n3")
name = {NAME!r}
table = pd.DataFrame([range(15)], columns=[name, *(f"column_{{i}}" for i in range(14))])
lesson.save(plots.figure()[0], table)
lesson.conclude(name)
lesson.say(r"So $\sqrt{{z}}$.")
lesson.say("```{{raw}} html\n<img src=y>\n```")
lesson.say(table.to_html())
print(name)
table
"""


def write_notebook(folder, name, opening, *code):
    cells = [nbformat.v4.new_markdown_cell(opening)]
    cells += [nbformat.v4.new_code_cell(text, metadata={"tags": tags}) for text, *tags in code]
    nbformat.write(nbformat.v4.new_notebook(cells=cells), folder / f"{name}.ipynb")


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    root = tmp_path_factory.mktemp("a book")
    source, figures, out = root / "source", root / "figures", root / "book"
    source.mkdir()
    code = [RUN, "hide-input"], ["the_solution = 42", "solution"]
    write_notebook(source, "101_good", OPENING, ["seed = 0", "parameters"], *code)
    write_notebook(source, "102_failed", "# Will it fail?\n\n## Why so", ["1 / 0"])
    with pytest.MonkeyPatch.context() as patch:
        for variable in ("EEGLAB_DATA", "EEGLAB_DOWNLOADS", "EEGLAB_CACHE"):
            patch.setenv(variable, str(root / "empty"))
        patch.setenv("EEGLAB_OFFLINE", "1")
        assert list(build(source, figures, jobs=2, settings=["seed=1"])) == ["102_failed"]

        record = outputs.read_record(figures, "101_good")
        for name in ("103_edited", "104_by_hand", "105_removed"):
            executed = figures / "notebooks"
            shutil.copy(executed / "101_good.ipynb", executed / f"{name}.ipynb")
            outputs.write_record(figures, name, record | {"changed_parameters": []})
        for name in ("103_edited", "104_by_hand", "201_unbuilt", "202_only_by_hand"):
            write_notebook(source, name, "# Is it new?", ["unseen = 1"])
        (source / "203_damaged.ipynb").write_text("{")
        patch.setenv("EEGLAB_FIGURES", str(figures))
        for name in ("104_by_hand", "202_only_by_hand"):
            lesson = eeglab.Lesson(name)
            lesson.save(eeglab.plots.figure()[0], pd.DataFrame())
            lesson.conclude(NAME)

        options = ["--figures", figures, "--notebooks", source, "--out", out, "--commit", COMMIT]
        options += ["--repository", "https://me:secret@github.com/OWNER/NAME.git"]
        with contextlib.redirect_stderr(io.StringIO()) as said:
            assert main(["book", *map(str, options)]) == 0
    texts = {path.stem: path.read_text(encoding="utf-8") for path in out.glob("*.html")}
    return SimpleNamespace(root=root, out=out, pages=texts, said=said.getvalue())


def test_every_notebook_has_a_page_that_says_how_far_to_trust_it(book):
    marks = {
        "101_good": ["stand-in data", "other settings"],
        "102_failed": ["failed"],
        "103_edited": ["out of date", "stand-in data"],
        "104_by_hand": ["run by hand", "stand-in data"],
        "105_removed": ["no source", "stand-in data"],
        "201_unbuilt": ["not built"],
        "202_only_by_hand": ["run by hand"],
        "203_damaged": ["unreadable"],
    }
    cards = dict(re.findall(r'<a href="(\w+)\.html">(.*?)</a>', book.pages["index"]))
    for name, labels in marks.items():
        titles = re.findall('"admonition-title">([^<]*)', book.pages[name])
        assert [title.lower() for title in titles] == labels
        assert re.findall("<mark>(.*?)</mark>", cards[name]) == labels
        assert all(re.search(f"“{label}”:.* {name[:3]}", book.said) for label in labels)
    assert "ZeroDivisionError" in book.pages["102_failed"]
    assert "unseen" in book.pages["201_unbuilt"]
    assert all("_images/" in book.pages[name] for name in ("104_by_hand", "202_only_by_hand"))


def test_sphinx_has_no_complaint_and_every_equation_is_drawn(book):
    assert [line for line in book.said.splitlines() if "marked in the book" not in line] == []
    assert book.pages["101_good"].count('class="equation') == 3


def test_no_link_is_broken(book):
    for name, page in book.pages.items():
        for target in re.findall(r'<\w[^<>]* (?:href|src)="([^"]+)"', page):
            path, _, anchor = unquote(html.unescape(target)).partition("#")
            if not re.match("https?:|data:", target):
                file = book.out / (path.partition("?")[0] or f"{name}.html")
                assert file.is_file(), (name, target)
                assert not anchor or f'id="{anchor}"' in book.pages[file.stem], (name, target)
    table = f"https://github.com/OWNER/NAME/blob/{COMMIT}/data/published/claims.csv"
    links = {"102_failed.html#why-so": "the next", "glossary.html": "glossary", table: "a table"}
    assert all(f'href="{to}">{text}</a>' in book.pages["101_good"] for to, text in links.items())


def test_the_manual_and_every_public_name_are_there(book):
    docs = {path.stem for path in (places.PACKAGE.parent / "docs").glob("*.md")}
    assert docs - book.pages.keys() == {"gallery"}
    assert 'id="eeglab.read_recording"' in book.pages["reference"]
    for module in ("arena", "measures", "models", "plots", "statistics", "verdicts"):
        for name in set(getattr(eeglab, module).__all__) - {"style"}:
            assert f'.{module}.{name}"' in book.pages[f"reference-{module}"]


def test_no_password_and_no_local_path_is_published(book):
    for path in book.out.rglob("*"):
        if path.suffix in (".html", ".js", ".json", ".ipynb", ".txt"):
            text = path.read_text(encoding="utf-8")
            assert "me:secret" not in text and str(places.PACKAGE) not in text, path


def test_the_buttons_lead_to_copies_that_install_the_commit(book):
    page, launch = book.pages["101_good"], book.out / "launch"
    assert "colab.research.google.com/github/OWNER/NAME/blob/book-launch/101_good.ipynb" in page
    assert "mybinder.org/v2/gh/OWNER/NAME/book-launch?urlpath=lab/tree/101_good.ipynb" in page
    assert "Open in Colab" not in book.pages["105_removed"]
    copy = nbformat.read(launch / "101_good.ipynb", 4)
    nbformat.validate(copy)
    first, opening, *_, solution = copy.cells
    compile(first.source, "the set-up cell", "exec")
    assert first.source.endswith(f'"https://github.com/OWNER/NAME",\n    "{COMMIT}",\n)')
    assert f"(https://github.com/OWNER/NAME/blob/{COMMIT}/docs/glossary.md)" in opening.source
    assert solution.source == "# @title Solution\nthe_solution = 42"
    assert (
        f"git+https://github.com/OWNER/NAME@{COMMIT}" in (launch / "requirements.txt").read_text()
    )


@pytest.mark.parametrize(("width", "scheme"), [(1300, "light"), (360, "dark")])
def test_the_book_reads_in_a_browser_without_a_network(book, browser, width, scheme):
    from playwright.sync_api import expect

    screen = {"viewport": {"width": width, "height": 800}, "color_scheme": scheme}
    page = browser.new_context(offline=True, **screen).new_page()
    asked, errors = [], []
    page.on("request", lambda request: asked.append(request.url))
    page.on("pageerror", lambda error: errors.append(error))
    page.on("console", lambda note: note.type == "error" and errors.append(note.text))
    page.goto((book.out / "index.html").as_uri())
    assert NAME in page.locator(".gallery a", has_text="104.").inner_text()
    page.locator(".gallery a").first.click()
    page.wait_for_url("**/101_good.html")
    article = page.locator("article")
    assert "% of the whole" in article.inner_text()
    assert article.inner_text().count("<img src=x onerror=alert(1)>") == 4
    folds = {"Answer": "Just because", "the solution": "the_solution", "the code": "import pandas"}
    for label, hidden in folds.items():
        assert hidden not in article.inner_text()
        article.locator("summary", has_text=label).click()
        expect(article).to_contain_text(hidden, use_inner_text=True)
    assert article.locator("table").count() == 2
    assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)")
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    # Equations take the colour of the page's text, and would vanish in a box of the opposite one.
    box = article.locator(".text_html", has=page.locator("img.equation"))
    expect(box).to_have_css("background-color", "rgba(0, 0, 0, 0)", timeout=1000)

    if width < 1000:
        page.locator("button.primary-toggle:visible").click()
    page.locator(".bd-sidenav a:visible", has_text="Glossary").click()
    page.wait_for_url("**/glossary.html")
    page.locator("button.search-button__button:visible").click()
    page.keyboard.type("wombats\n")
    page.wait_for_url("**/search.html?q=wombats")
    page.locator("#search-results a", has_text="101. Does a wombat dream?").first.click()
    page.wait_for_url("**/101_good.html*")
    page.goto((book.out / "reference-verdicts.html").as_uri())
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    assert [url for url in asked if not url.startswith(("file:", "data:"))] == []
    assert errors == []


@pytest.mark.parametrize(
    ("said", "shown"),
    [
        (
            "<details><summary>Answer</summary>\n\n*Yes* <b>\n\n</details>",
            "<details><summary>Answer</summary>\n<p><em>Yes</em> &lt;b&gt;</p>\n</details>\n",
        ),
        ("[a](/b.txt) [c](101_c.ipynb)", '<p>a <a href="101_c.html">c</a></p>\n'),
        ('<table border="1" class="dataframe"><td onclick="x"></table>', "<p>&lt;table"),
    ],
)
def test_what_a_run_says_stays_text(said, shown):
    page = prose.to_html(said, Links({"notebooks/101_c.ipynb": "101_c"}))
    assert page.startswith(shown)


def test_every_link_of_the_real_notebooks_has_a_page():
    from eeglab.compendium.book.contents import manual

    paths = sorted(places.notebooks().glob("*.ipynb"))
    known = {f"notebooks/{path.name}": path.stem for path in paths} | manual()
    links = Links(known | {"docs/gallery.md": "index"})
    texts = [cell["source"] for path in paths for cell in pages.read_cells(path)]
    targets = re.findall(r"\]\(([^)\s]+\.(?:ipynb|md)[^)\s]*)\)", "\n".join(texts))
    assert len(targets) > 100
    assert [target for target in targets if not links.resolve(target)] == []


def test_only_a_books_own_files_are_replaced_or_removed(tmp_path, capsys):
    out = tmp_path / "out"

    def deliver(version, *names):
        (site := tmp_path / version).mkdir()
        for name in names:
            (site / name).write_text(version)
        delivery.deliver(site, out)

    deliver("first", "index.html", "gone.html", "edited.html")
    for name in ("edited.html", "notes.txt", "data.html"):
        (out / name).write_text("mine")
    (out / "old.html").write_bytes(b"<title>First release</title>" + delivery._FIRST_RELEASE)
    deliver("second", "index.html", "data.html", "old.html")
    assert {path.name: path.read_text() for path in out.glob("[!.]*")} == {
        **dict.fromkeys(["index.html", "data.html", "old.html"], "second"),
        **dict.fromkeys(["edited.html", "notes.txt", "data.yours-1.html"], "mine"),
    }
    assert "data.yours-1.html" in capsys.readouterr().err


def test_a_folder_without_a_build_is_refused(tmp_path):
    with pytest.raises(ValueError, match="holds no finished notebook"):
        write_book(tmp_path, tmp_path / "book")
    assert not (tmp_path / "book").exists()
