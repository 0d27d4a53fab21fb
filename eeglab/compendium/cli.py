"""The `eeglab` command. Heavy imports wait until a command needs them."""

import argparse
import io
import os
import shutil
import sys
from collections.abc import Sequence
from pathlib import Path

from eeglab._core import places
from eeglab.compendium import recording_commands

# `eeglab init` leaves this file, so that `eeglab figures` in that folder runs the reader's copies.
MARKER = ".eeglab-notebooks"


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper):  # A path may not fit the terminal's encoding.
        sys.stdout.reconfigure(errors="backslashreplace")
    args = _parser().parse_args(arguments)
    try:
        return args.run(args)
    except BrokenPipeError:  # The reader of our output, such as `head`, has had enough.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except (ValueError, OSError) as error:
        print(f"eeglab: {' '.join(str(error).splitlines())}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("eeglab: interrupted; what was finished is kept.", file=sys.stderr, flush=True)
        os._exit(130)  # Kernels stop with their parent; waiting for their cells could take minutes.


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="eeglab", description="Five papers on EEG modelling, rerun on real recordings."
    )
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    figures = commands.add_parser("figures", help="run the notebooks that are out of date")
    figures.add_argument(
        "numbers", nargs="*", metavar="NUMBER", help="1: a chapter; 104: a notebook"
    )
    figures.add_argument(
        "--tour",
        action="store_true",
        help="a figure for each paper and a fitted model, in a minute",
    )
    figures.add_argument("--out", type=Path, metavar="DIR", help="output folder (default: figures)")
    figures.add_argument("--jobs", type=int, metavar="N", help="cores to use (default: up to 4)")
    figures.add_argument(
        "--set", action="append", default=[], metavar="NAME=VALUE", help="change a parameter"
    )
    figures.add_argument("--require-real-data", action="store_true", help="refuse stand-ins")
    figures.add_argument("--scheduler", metavar="ADDRESS", help="run sweeps on this Dask cluster")
    figures.add_argument(
        "--notebooks", type=Path, metavar="DIR", help="run this folder's notebooks"
    )
    figures.set_defaults(run=_figures)

    init = commands.add_parser("init", help="copy the notebooks into a folder of your own")
    init.add_argument("folder", type=Path, metavar="DIR")
    init.set_defaults(run=_init)

    data = commands.add_parser("data", help="download data sets and list what is present")
    data.add_argument("names", nargs="*", metavar="NAME", help="data sets (default: all)")
    data.set_defaults(run=_data)

    verify = commands.add_parser("verify", help="compare a build with the expected results")
    verify.add_argument("--figures", type=Path, metavar="DIR", help="the build to read")
    verify.add_argument("--notebooks", type=Path, metavar="DIR", help="the notebooks that it ran")
    verify.add_argument("--expected", type=Path, metavar="FILE", help="default: the project's own")
    verify.set_defaults(run=_verify)

    expect = commands.add_parser("expect", help="derive the expected results from several seeds")
    expect.add_argument("others", nargs="+", type=Path, metavar="DIR", help="builds of other seeds")
    expect.add_argument("--figures", type=Path, metavar="DIR", help="the default build")
    expect.add_argument("--out", type=Path, metavar="FILE", help="default: the project's own")
    expect.add_argument(
        "--update",
        action="store_true",
        help="change only the results of the notebooks in DIR, and the replication page",
    )
    expect.set_defaults(run=_expect)

    recording_commands.add_commands(commands)

    for name, run, default, description in (
        ("book", _book, "book", "turn the executed notebooks into a static site"),
        ("course", _course, "course", "write student copies without the solutions"),
        ("replication", _replication, "docs", "write the replication page from a real build"),
    ):
        command = commands.add_parser(name, help=description)
        command.add_argument(
            "--out", type=Path, default=_home() / default, metavar="DIR", help=f"default: {default}"
        )
        if name != "course":
            command.add_argument("--figures", type=Path, metavar="DIR", help="the build to read")
        if name == "book":
            _add_book_options(command)
        command.set_defaults(run=run)
    return parser


def _add_book_options(book: argparse.ArgumentParser) -> None:
    book.add_argument("--notebooks", type=Path, metavar="DIR", help="the notebooks that it ran")
    book.add_argument("--repository", metavar="URL", help="on GitHub: for Colab and Binder buttons")
    book.add_argument("--commit", metavar="HASH", help="what they install (default: this one)")


def _home() -> Path:
    return Path.cwd() if Path(MARKER).exists() else places.checkout() or Path.cwd()


def _notebooks() -> Path:
    return Path.cwd() if Path(MARKER).exists() else places.notebooks()


def _figures_folder() -> Path:
    return Path.cwd() / "figures" if Path(MARKER).exists() else places.figures()


def _figures(args: argparse.Namespace) -> int:
    from eeglab.compendium import tour
    from eeglab.compendium.build import build

    if args.jobs is not None and args.jobs < 1:
        raise ValueError(f"--jobs is {args.jobs}; pass 1 or more.")
    source, out = args.notebooks or _notebooks(), args.out or _figures_folder()
    if args.tour:
        source = tour.source(source, args.numbers)
    errors = build(
        source,
        out,
        [tour.NAME] if args.tour else args.numbers,
        jobs=args.jobs or min(_cores(), 4),  # A notebook can take a gigabyte or more.
        settings=args.set,
        require_real_data=args.require_real_data,
        scheduler=args.scheduler,
    )
    for name, error in sorted(errors.items()):
        print(f"eeglab: {name} failed: {error}", file=sys.stderr)
    if args.tour and not errors:
        print(tour.guide(out))
    return 1 if errors else 0


def _cores() -> int:
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


def _init(args: argparse.Namespace) -> int:
    args.folder.mkdir(parents=True, exist_ok=True)
    sources = sorted(places.notebooks().glob("*.ipynb"))
    new = [source for source in sources if not (args.folder / source.name).exists()]
    for source in new:
        shutil.copyfile(source, args.folder / source.name)
    (args.folder / MARKER).write_text("`eeglab figures`, run here, uses these notebooks.\n")
    print(f"Copied {len(new)} notebooks to {args.folder}; kept {len(sources) - len(new)} of yours.")
    return 0


def _data(args: argparse.Namespace) -> int:
    from eeglab.compendium import provision
    from eeglab.datasets import catalogue, download

    names = args.names or list(catalogue.SOURCES)
    failures = provision.download_missing(names)
    missing = []
    for name in names:
        if files := catalogue.find(name):
            status = f"present  {os.path.commonpath([f.path.parent for f in files.values()])}"
        else:
            missing.append(name)
            status = f"missing  {catalogue.why_missing(name)}; {failures.get(name, '')}"
        print(f"{name:14} {catalogue.source(name).credit:27} {status}")
    # Offline and with no names, the command only lists.
    return 1 if missing and (args.names or not download.offline()) else 0


def _verify(args: argparse.Namespace) -> int:
    from eeglab.compendium import expected
    from eeglab.compendium.verify import verify
    from eeglab.lesson.outputs import expected_path

    wanted = expected.read(args.expected or expected_path())
    root = None if args.expected else places.checkout()
    figures, source = args.figures or _figures_folder(), args.notebooks or _notebooks()
    return 0 if verify(figures, source, wanted, root) else 1


def _expect(args: argparse.Namespace) -> int:
    from eeglab.compendium import expected, replication
    from eeglab.lesson.outputs import expected_path

    path = args.out or expected_path()
    figures = args.figures or _figures_folder()
    if args.update:
        results = expected.update(expected.read(expected_path()), figures, args.others)
        if not args.out and (root := places.checkout()):
            page = replication.page(replication.expected_claims(results))
            places.write_text(root / "docs" / "replication.md", page)
    else:
        results = expected.derive(figures, args.others)
    expected.write(results, path)
    print(f"Wrote {path}")
    return 0


def _book(args: argparse.Namespace) -> int:
    from eeglab.compendium.book import write_book

    n_pages = write_book(
        args.figures or _figures_folder(),
        args.out,
        source=args.notebooks or _notebooks(),
        repository=args.repository,
        commit=args.commit,
    )
    print(f"Wrote {n_pages} pages. Open {args.out / 'index.html'}")
    return 0


def _course(args: argparse.Namespace) -> int:
    from eeglab.compendium.course import write_course

    print(f"Wrote {write_course(_notebooks(), args.out)} student copies to {args.out}")
    return 0


def _replication(args: argparse.Namespace) -> int:
    from eeglab.compendium.replication import write_replication

    write_replication(args.figures or _figures_folder(), args.out)
    print(f"Wrote {args.out / 'replication.md'}")
    return 0
