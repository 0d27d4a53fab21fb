"""Panels that the notebooks on the Hopf network repeat. A "source" is a read-out or a baseline."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from eeglab._core.checks import Array
from eeglab.measures.spectrum import power_spectrum
from eeglab.plots.style import COLOURS, GREY
from eeglab.statistics import mean_interval

# Label, colour and marker. The read-outs are three shades of the model's one colour.
SOURCES = {
    "EEG": ("EEG", COLOURS["eeg"], "o"),
    "phase 1": ("Hopf, phase 1", COLOURS["hopf"], "o"),
    "linear": ("Hopf, linear", "#F2A66C", "v"),
    "ridge": ("Hopf, ridge", "#7A3200", "s"),
    "hidden": ("Hopf, hidden layer", COLOURS["hopf"], "o"),
    "replay": ("Replay", COLOURS["replay"], "D"),
    "surrogate": ("Surrogate", COLOURS["surrogate"], "^"),
    "Random HR": ("Random HR", COLOURS["hindmarsh_rose"], "o"),
    "Small-world HR": ("Small-world HR", COLOURS["hindmarsh_rose"], "s"),
    "Random Kuramoto": ("Random Kuramoto", COLOURS["kuramoto"], "o"),
    "Small-world Kuramoto": ("Small-world Kuramoto", COLOURS["kuramoto"], "s"),
}
_LABEL_BOX = {"boxstyle": "round,pad=0.2", "fc": "white", "lw": 0.8}
# Measuring labels that cannot stick out of their panel would only slow the layout.
_INSIDE: dict = {"ha": "center", "va": "center", "in_layout": False}


def look(source: str) -> dict:
    """Return the label and colour of a source, as arguments for `plot`."""
    label, colour, _ = SOURCES.get(source, (source, GREY, "o"))
    return {"label": label, "color": colour}


def traces(
    ax: Axes, signals: Mapping[str, Array], sfreq: float, span: tuple[float, float] | None = None
) -> pd.DataFrame:
    """Overlay one channel of each source, in microvolts, and return what was drawn."""
    table = pd.DataFrame(dict(signals))
    table.index = pd.Index(np.arange(len(table)) / sfreq, name="time_s")
    if span is not None:
        table = table[(table.index >= span[0]) & (table.index <= span[1])]
    for source in table:
        ax.plot(table[source], lw=2.3 if source == "EEG" else 1.1, **look(source))
    ax.set(xlabel="Time (s)", ylabel="µV", xlim=span or (0, len(table) / sfreq))
    return table


def spectra(ax: Axes, signals: Mapping[str, Array], sfreq: float) -> pd.DataFrame:
    """Draw each source's power density from 1 to 20 Hz, averaged over channels, and return it."""
    table = {}
    for source, signal in signals.items():
        freqs, psd = power_spectrum(np.atleast_2d(signal), sfreq, window=1.0)
        table[source] = pd.Series(10 * np.log10(psd.mean(axis=0)[1:21]), freqs[1:21])
        ax.plot(table[source], lw=3 if source == "EEG" else 1.8, **look(source))
    ax.set(xlabel="Frequency (Hz)", ylabel="dB re 1 µV²/Hz", xticks=[1, 5, 10, 15, 20])
    return pd.DataFrame(table).rename_axis("frequency_hz")


def intervals(ax: Axes, table: pd.DataFrame, colour: str | None = None) -> None:
    """Give each column of `table` a row: its values, their mean and its 95% interval, which
    counts people if the index names them.

    `colour` is for the columns that are not sources.
    """
    for row, source in enumerate(table):
        ink = colour if colour and source not in SOURCES else look(source)["color"]
        people = table.index.get_level_values("subject") if "subject" in table.index.names else None
        mean = mean_interval(table[source], people)
        heights = row + np.linspace(0.14, 0.32, len(table))
        ax.plot(table[source], heights, ".", color=ink, alpha=0.6, ms=7, mew=0)
        ax.plot([mean.low, mean.high], [row, row], color=ink, lw=3)
        ax.plot(mean.value, row, "o", color=ink, ms=9, mec="white")
    ax.set_yticks(range(table.shape[1]), [look(source)["label"] for source in table])
    ax.set_ylim(table.shape[1] - 0.4, -0.5)


def grouped(ax: Axes, table: pd.DataFrame, level: str = "condition") -> None:
    """For each value of an index `level`, draw every column's values and, larger, their mean."""
    groups = table.index.unique(level)
    places = groups.get_indexer(table.index.get_level_values(level))
    means = table.groupby(level=level, sort=False).mean()
    for column, source in enumerate(table):
        shift = 0.75 * (column - (table.shape[1] - 1) / 2) / table.shape[1]
        style: dict = look(source) | {
            "marker": SOURCES[source][-1] if source in SOURCES else "X",
            "ls": "",
        }
        if len(table) > len(groups):
            beside = places + shift + 0.27 / max(table.shape[1], 3)
            ax.plot(beside, table[source], ".", color=style["color"], alpha=0.7, mew=0, ms=8)
        ax.plot(np.arange(len(groups)) + shift, means[source], ms=10, mec="white", **style)
    for place in range(1, len(groups), 2):
        ax.axvspan(place - 0.5, place + 0.5, color="0.96", lw=0, zorder=0)
    ax.set_xticks(range(len(groups)), groups.map(_position))
    ax.set_xlim(-0.5, len(groups) - 0.5)


def oscillators(ax: Axes, points: Array, listeners: Array, electrodes: Mapping[str, Array]) -> None:
    """Draw oscillators from above, shaded by how many electrodes read each, and name those."""
    size = min(6, 150 / len(points) ** 0.5)
    kinds = {"unread": "0.82", "read": SOURCES["linear"][1], "shared": SOURCES["ridge"][1]}
    for count, (label, ink) in enumerate(kinds.items()):
        x, y = points[listeners.clip(max=2) == count, :2].T
        ax.plot(x, y, "o", ms=size, mew=0, color=ink, label=label)
    for name, (x, y, _) in electrodes.items():
        ax.text(x, y, name, size=11, bbox=_LABEL_BOX, **_INSIDE)
    ax.set_aspect("equal")
    ax.legend(loc="upper center", ncols=3, markerscale=8 / size, handletextpad=0, borderaxespad=0)


def counts(ax: Axes, matrix: ArrayLike, names: Sequence[str]) -> None:
    """Draw a square table of counts, shaded by size."""
    values = np.asarray(matrix)
    ax.imshow(values, cmap="Oranges", vmin=0, aspect="auto")
    for (row, column), count in np.ndenumerate(values):
        ink = "white" if count > 0.6 * values.max() else "black" if count else "0.6"
        ax.text(column, row, str(count), color=ink, size=12, **_INSIDE)
    ax.set_xticks(range(len(names)), names)
    ax.set_yticks(range(len(names)), names)
    ax.tick_params(length=0)
    ax.spines[:].set_visible(False)


def by_electrode(ax: Axes, table: pd.DataFrame, title: str, ylabel: str) -> None:
    """Draw a score of each source at each electrode, against a line at zero."""
    grouped(ax, table, "channel")
    ax.axhline(0, color="0.3", lw=1)
    ax.set(title=title, ylabel=ylabel)


def legend_below(fig: Figure, *axes: Axes, ncols: int = 6) -> None:
    """Give the figure one key for these panels, with each label once."""
    handles: dict = {}
    for ax in axes:
        handles |= {line.get_label(): line for line in ax.get_legend_handles_labels()[0]}
    fig.legend(handles=list(handles.values()), loc="outside lower center", ncols=ncols)


def tidy(**panels: pd.DataFrame) -> pd.DataFrame:
    """Return the wide tables of several panels as one: panel, position, series and value."""
    rows = [
        table.set_axis(table.index.map(_position))
        .rename_axis(index="position", columns=None)
        .melt(var_name="series", ignore_index=False)
        .reset_index()
        .assign(panel=panel)
        for panel, table in panels.items()
    ]
    return pd.concat(rows, ignore_index=True)[["panel", "position", "series", "value"]]


def _position(label: object) -> str:
    parts = label if isinstance(label, tuple) else (label,)
    return " ".join(f"{part:g}" if isinstance(part, float) else str(part) for part in parts)
