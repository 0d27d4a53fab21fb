"""What a notebook needs from the compendium: data in, and figures, claims and provenance out."""

import inspect
import os
import re
import sys
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from textwrap import dedent
from typing import Any, TypeVar

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from IPython.display import Image, Markdown, display
from matplotlib.figure import Figure
from tqdm import tqdm

from eeglab._core import places, tracking
from eeglab._core.checks import check_choice
from eeglab.datasets import loading
from eeglab.datasets.published import published_table
from eeglab.datasets.records import DataSet
from eeglab.lesson import exercises, outputs, sliders
from eeglab.lesson.chapters import CHAPTERS
from eeglab.lesson.exercises import Answers, Function
from eeglab.lesson.loading import STAND_INS
from eeglab.lesson.verdicts import NOT_TESTED, PARTLY, Verdict
from eeglab.plots import style
from eeglab.statistics import Estimate

BASES = ("paper's data", "other data", "simulation", "published tables")
Numbers = Mapping[str, float | Estimate]
Item = TypeVar("Item")
_PLAIN = (bool, int, float, str, list, tuple, dict, type(None))


class Lesson:
    """One run of one notebook. Make it right after the parameters: `Lesson(name, globals())`.

    Parameters
    ----------
    name
        The stem of the files that it saves, such as "402_coupled_maps".
    namespace
        The notebook's `globals()`, whose plain values are recorded as its parameters.

    Examples
    --------
    >>> Lesson("113_my_question", {"seed": 0}).stand_ins
    []
    """

    def __init__(self, name: str, namespace: Mapping[str, Any] | None = None) -> None:
        # The build names the outputs after the file, so that a copy cannot overwrite its original.
        self.name = os.environ.get("EEGLAB_NOTEBOOK") or name
        self.out = places.figures()
        self._start = time.perf_counter()
        self._record: outputs.Record = {
            "parameters": {
                key: value
                for key, value in (namespace or {}).items()
                if isinstance(value, _PLAIN) and re.fullmatch("[a-z][a-z0-9_]*", key)
            },
            "data": {},
            "samples": {},
            "versions": tracking.versions(),
            "claims": [],
        }
        self._cleared = False
        self._stubs: dict[Function, Function] = {}  # by the solution that stands in, in a build
        self._passed: dict[str, Function] = {}
        style.stamp_new_figures(bool(self.stand_ins))

    @property
    def stand_ins(self) -> list[str]:
        """The names of the data sets loaded so far that are synthetic."""
        self._record["data"] |= dict.fromkeys(sorted(STAND_INS), "stand-in")
        return [name for name, kind in self._record["data"].items() if kind == "stand-in"]

    def load(self, name: str, **options: Any) -> DataSet:
        """Return a public data set. After a stand-in, every figure is stamped."""
        data = loading.load(name, **options)
        self._record["data"][name] = "stand-in" if data.stand_in else "real"
        self._record["samples"][name] = data.describe()
        style.stamp_new_figures(bool(self.stand_ins))
        return data

    def save(self, fig: Figure, table: pd.DataFrame, variant: str | None = None) -> None:
        """Save a figure as PNG and PDF, with its plotted numbers as CSV, and show it."""
        if variant is not None and not re.fullmatch(r"[\w-]+", variant):
            raise ValueError(f"variant is {variant!r}; use letters, digits, '_' and '-' only.")
        self._write_record()
        if self.stand_ins:
            style.stamp(fig)
        stem = f"{self.name}.{variant}" if variant else self.name
        picture = style.as_png(fig, style.DPI)
        with places.atomic(self.out / f"{stem}.png") as scratch:
            scratch.write_bytes(picture)
        fig.set_layout_engine("none")  # The layout is solved; solving it again is half the cost.
        with places.atomic(self.out / f"{stem}.pdf") as scratch:
            fig.savefig(scratch, format="pdf", metadata={"CreationDate": None})
        named_index = any(name is not None for name in table.index.names)
        text = table.to_csv(index=named_index, float_format="%.8g", lineterminator="\n")
        places.write_text(self.out / f"{stem}.csv", text)
        plt.close(fig)
        width = round(80 * fig.get_figwidth())
        display(Image(picture, width=width, metadata={"alt": f"Figure {stem}"}))  # Colab lacks alt=

    def say(self, markdown: str) -> None:
        """Show prose that holds numbers from this run."""
        display(Markdown(dedent(markdown).strip()))

    def conclude(self, markdown: str) -> None:
        """Show what the notebook found, and keep it for the replication report."""
        text = dedent(markdown).strip()
        if self.stand_ins:
            text = (
                f"**This run used a synthetic stand-in for {', '.join(self.stand_ins)}. What "
                f"follows says nothing about real EEG, and may not fit its numbers.**\n\n{text}"
            )
        self._record["conclusion"] = text
        self._write_record()
        self.say(text)

    def headline(self, numbers: Numbers) -> None:
        """Name the numbers of a finding that is no published claim, for `eeglab verify`."""
        self._record["headline"] = _with_margins(numbers)
        self._write_record()

    def claim(
        self,
        claim_id: str,
        verdict: Verdict,
        *,
        published: str,
        measured: str,
        basis: str,
        departure: str = "",
        headline: Numbers | None = None,
        null: Verdict | None = None,
    ) -> None:
        """Record and show the verdict on a published claim.

        A claim whose basis is EEG is `not tested` if the notebook loaded any stand-in.
        `headline` names the numbers that `eeglab verify` checks. `null` is the same test's verdict
        on the claim's null model.
        """
        claims = outputs.published_claims()
        check_choice("claim_id", claim_id, claims)
        check_choice("basis", basis, BASES)
        for name, given in {"verdict": verdict, "null": verdict if null is None else null}.items():
            if not isinstance(given, Verdict):
                raise ValueError(f"{name} is {given!r}; compute it with a rule from `verdicts`.")
        outcome, note, test = verdict.outcome, verdict.note, claims[claim_id]
        earned = "n/a" if test["null_model"] == "n/a" else ""
        if null is not None:
            as_good = null.passes or (null.outcome == PARTLY and not verdict.passes)
            earned = "passes" if as_good else "fails"
        if self.stand_ins and basis.endswith("data"):
            outcome, basis, note, earned = NOT_TESTED, "stand-in", "", "n/a"
            measured = f"nothing: {', '.join(self.stand_ins)} was synthetic"
        row: outputs.Record = {
            "id": claim_id,
            "published": published,
            "measured": measured,
            "rule": verdict.rule,
            "verdict": outcome,
            "basis": basis,
            "notebook": self.name,
            "null": earned,
            "note": note,
            "departure": departure,
            "headline": {} if outcome == NOT_TESTED else _with_margins(headline or {}),
        }
        moves = outputs.unsettled(self.name).get(claim_id)
        own = self._record["parameters"]
        if (
            moves
            and outcome != NOT_TESTED
            and headline
            and moves["parameters"].items() <= own.items()
        ):
            row = outputs.settle(row, moves["verdicts"])
        self._record["claims"] = [*(c for c in self._record["claims"] if c["id"] != claim_id), row]
        self._write_record()
        word = f"**{row['verdict'].capitalize()}**{outputs.aside(row)}"
        lines = [
            f"> {word}: “{test['claim']}” (`{claim_id}`)\n>",
            f"> - Published: {published}",
            f"> - Measured ({basis}): {measured}",
            f"> - Rule: {verdict.rule}. Independent unit: {test['unit']}",
            f"> - Null model: {test['null_model']}, which **{earned}** this test"
            if earned in ("passes", "fails")
            else "",
            f"> - Where we depart: {departure}" if departure else "",
        ]
        self.say("\n".join(filter(None, lines)))

    def claims(self) -> pd.DataFrame:
        """Return every published claim, with what the last build found: "not built" if nothing."""
        judged = pd.DataFrame(
            outputs.judged_claims(self.out), columns=[*outputs.CLAIM_COLUMNS, "note"]
        )
        table = published_table("claims").merge(judged.drop(columns="notebook"), "left", on="id")
        chapters = [f"{n // 100}. {CHAPTERS[str(n // 100)]}" for n in table.notebook]
        return table.fillna({"verdict": "not built"}).fillna("").assign(chapter=chapters)

    def slider(self, draw: Callable[..., object], **controls: Any) -> None:
        """Redraw as controls move. Each is (low, high, step) or a list of choices.

        In a build, `draw` is called once, at its defaults and without widgets, so that its
        exception fails the run.
        """
        known = inspect.signature(draw).parameters
        for name in controls:
            check_choice("control", name, list(known))
        if sliders.headless():
            draw()
            sliders.show_figures()
        else:
            sliders.show(draw, controls)

    def progress(self, items: Iterable[Item], description: str = "") -> Iterable[Item]:
        """Return `items` to loop over, with a progress bar if the loop takes over a second."""
        quiet = sliders.headless()
        return tqdm(items, description, leave=False, delay=1, file=sys.stdout, disable=quiet)

    def solution(self, function: Function) -> Function:
        """Decorate an exercise's solution, so that running it leaves the student's answer in place.

        Only in a build, and only for an untouched stub, does the solution take over the name.
        """
        own = function.__globals__.get(function.__name__)
        if own is None:
            raise ValueError(
                f"There is no {function.__name__} yet; run the exercise's cell first. If you are "
                "copying the solution into it, leave out the line @lesson.solution."
            )
        if exercises.building() and exercises.untouched(own):
            self._stubs[function] = own
            return function
        return own

    def check_function(
        self,
        function: Function,
        cases: Sequence[Any],
        expected: Answers,
        *,
        hint: str = "",
        mistakes: Mapping[str, Answers] | None = None,
        tolerance: float = 1e-6,
        margin: float = 1e-9,
    ) -> None:
        """Try the student's function on several inputs, and say how it did.

        A wrong answer does not stop the notebook. A build stops unless the solution passes, and
        the stub and each of `mistakes` fail.

        Parameters
        ----------
        function
            The exercise's function.
        cases
            A tuple of arguments for each call. A lone argument needs no tuple, unless it is one.
        expected
            The answer to each case, or a function that gives it, such as the package's own.
        hint
            Shown with a wrong answer that is none of `mistakes`.
        mistakes
            Advice, and the wrong answers that call for it, as a list or a function.
        tolerance, margin
            The relative and the absolute error to allow.
        """
        check = exercises.Check(cases, expected, mistakes or {}, tolerance, margin)
        name = getattr(function, "__name__", "function")
        self._passed.pop(name, None)
        inputs = f"all {len(check.cases)} inputs" if len(check.cases) > 1 else "the test input"
        if function in self._stubs:
            check.prove(function, self._stubs[function])
            self.say(f"The solution is right on {inputs}. In JupyterLab, this tests your answer.")
        elif fault := check.fault(function, hint):
            self.say(fault)
            return
        else:
            self.say(f"**Correct.** `{name}` is right on {inputs}.")
        self._passed[name] = function

    def solved(self, *functions: Function) -> bool:
        """Return whether these have passed their checks, and say so if not.

        `if lesson.solved(step):` lets a cell use the student's work, and Run All go on without it.
        """
        waiting = [each for each in functions if each not in self._passed.values()]
        if waiting:
            names = " and ".join(f"`{getattr(each, '__name__', 'function')}`" for each in waiting)
            self.say(f"*This cell uses your* {names}. *Pass the check above, then run it again.*")
        return not waiting

    def check(self, got: Any, expected: Any, *, hint: str = "", tolerance: float = 1e-6) -> None:
        """Check one value, and raise if it is wrong. `tolerance` is relative."""
        if got is None and not sliders.headless():
            self.say(f"Not answered yet. {hint}")
            return
        try:
            right = np.shape(got) == np.shape(expected) and np.allclose(
                np.asarray(got, dtype=complex), expected, rtol=tolerance, atol=1e-9
            )
        except (TypeError, ValueError):
            right = np.array_equal(got, expected)
        if not right:
            raise AssertionError(f"Not yet: your answer is {got!r}. {hint}")
        self.say("**Correct.**")

    def _write_record(self) -> None:
        if not self._cleared:
            outputs.clear(self.out, self.name)
            self._cleared = True
        self._record["seconds"] = round(time.perf_counter() - self._start, 2)
        outputs.write_record(self.out, self.name, self._record)


def _with_margins(numbers: Numbers) -> dict[str, dict[str, float]]:
    """Give each number its `margin`: half its 95% interval, or 0 if it has none."""
    estimates = {k: v if isinstance(v, Estimate) else Estimate(v, v, v) for k, v in numbers.items()}
    return {
        str(name): {"value": float(each.value), "margin": float(each.high - each.low) / 2}
        for name, each in estimates.items()
    }
