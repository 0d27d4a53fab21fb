"""The replication page of the docs, written from the records of a build on real data."""

from collections import Counter
from pathlib import Path
from typing import Any

from eeglab._core import places
from eeglab.compendium.gallery import write_gallery
from eeglab.lesson import outputs
from eeglab.lesson.chapters import CHAPTERS

_HELD = ("reproduced", "explained", "partly")
PICTURES = {"000_start_here": "overview.png", "900_replication_report": "verdicts.png"}

_OPENING = """\
# Replication

{tally}.

![Every claim and its verdict](verdicts.png)

Each line is one claim of a paper. Its notebook has the published number, ours, and where we depart
from the paper; [the expected results](../data/expected/results.json) hold the same without a build.

- **Verdicts** are computed by [fixed rules](verdicts.md). *Not reproduced* means that our run,
  built from the paper's description, excludes the claim. It is no judgement of the authors.
- A **null model** lacks what the claim is about, as noise does. Where it *passes*, the test is no
  evidence for the model.
- *Other data* are other people's recordings, where the paper's are private. Chapter 7 used
  [a third party's copy](../data/README.md#limits) of its data, so a download gives other numbers.

`make replication` writes this page from a build on real EEG. [The gallery](gallery.md) also has the
notebooks that go beyond the papers, and [Longer runs](longer-runs.md) the slowest settings.
"""


def write_replication(figures: Path, docs: Path) -> None:
    """Write `replication.md` and the gallery, or refuse if the build cannot support them."""
    records = checked_records(figures)
    places.write_text(docs / "replication.md", page(outputs.judged_claims(figures)))
    write_pictures(records, figures, docs)


def write_pictures(records: dict[str, outputs.Record], figures: Path, docs: Path) -> None:
    """Write the gallery, and the two pictures that other pages show."""
    from PIL import Image

    for name, file in PICTURES.items():
        with Image.open(figures / f"{name}.png") as picture:
            picture.convert("RGB").quantize(128).save(docs / file, optimize=True)
    write_gallery(records, figures, docs)


def expected_claims(expected: dict[str, Any]) -> list[dict[str, str]]:
    """Return the claims among the expected results."""
    return [{"id": key, **r} for key, r in expected["results"].items() if "verdict" in r]


def page(claims: list[dict[str, str]]) -> str:
    """Return the page for these claims, in the published order."""
    judged, published = {claim["id"]: claim for claim in claims}, outputs.published_claims()
    lines = [_OPENING.format(tally=tally(claims))]
    for chapter, title in CHAPTERS.items():
        keys = [key for key in published if key in judged and judged[key]["notebook"][0] == chapter]
        if keys:
            header = (
                "| Claim | Verdict | Null model | Tested on | Notebook |\n|---|---|---|---|---|"
            )
            rows = (_row(judged[key], published[key]["claim"]) for key in keys)
            lines += [f"## {chapter}. {title}\n", header, *rows, ""]
    return "\n".join(lines)


def tally(claims: list[dict[str, str]]) -> str:
    """Count the verdicts, in a sentence."""
    counts = Counter(claim["verdict"] for claim in claims)
    met = sum(c["null"] == "passes" for c in claims if c["verdict"] in _HELD)
    return (
        f"Of {len(claims)} published claims, {counts['reproduced']} are reproduced, "
        f"{counts['explained']} explained, {counts['partly']} partly reproduced, "
        f"{counts['inconclusive']} inconclusive and {counts['not reproduced']} not reproduced. A "
        f"null model also meets {met} of the {sum(counts[word] for word in _HELD)} in the first "
        "three classes"
    )


def checked_records(figures: Path) -> dict[str, outputs.Record]:
    """Return the records of a whole build on real data at the default parameters, or refuse."""
    records = outputs.records(figures)
    judged = {claim["id"] for claim in outputs.judged_claims(figures)}
    problems = {
        "stand-in data in": [n for n, r in records.items() if "stand-in" in r["data"].values()],
        "changed parameters in": [n for n, r in records.items() if r.get("changed_parameters")],
        "no verdict on": [claim for claim in outputs.published_claims() if claim not in judged],
        "no figure from": [name for name in PICTURES if name not in records],
    }
    for problem, names in problems.items():
        if names:
            raise ValueError(
                f"The build has {problem} {', '.join(names)}; run "
                "`eeglab figures --require-real-data` first."
            )
    return records


def _row(claim: dict[str, str], wording: str) -> str:
    name, note = claim["notebook"], claim.get("note", "").partition(":")[0]
    cells = (
        wording,
        f"**{claim['verdict']}**{outputs.aside({'note': note})}",
        "" if claim["null"] == "n/a" else claim["null"],
        claim["basis"],
        f"[{name[:3]}](../notebooks/{name}.ipynb)",
    )
    return "| " + " | ".join(" ".join(cell.split()).replace("|", r"\|") for cell in cells) + " |"
