"""One look for every figure: large type, lettered panels, one colour per model."""

import io
from collections.abc import Iterable, Mapping
from string import ascii_lowercase
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

# Okabe and Ito's palette, and a few of Tol's, which readers with colour blindness tell apart.
BLUE, ORANGE, GREEN, RED = "#0072B2", "#E69F00", "#009E73", "#D55E00"
PURPLE, SKY, INDIGO, WINE, OLIVE = "#CC79A7", "#56B4E9", "#332288", "#882255", "#999933"
TEAL, ROSE, BROWN, GOLD, NAVY = "#1B9AAA", "#EE3377", "#8C510A", "#B8860B", "#004488"
BLACK, GREY, LIGHT_GREY = "#1A1A1A", "#777777", "#BBBBBB"

COLOURS = {
    "eeg": BLACK,
    # Models
    "automaton": ORANGE,
    "hindmarsh_rose": BLUE,
    "kuramoto": SKY,
    "echo_state": GREEN,
    "coupled_maps": PURPLE,
    "hopf": RED,
    "corticothalamic": TEAL,
    "noisy_hopf": ROSE,
    "jansen_rit": BROWN,
    "synaptic_automaton": GOLD,
    "whole_head": NAVY,
    "covariance": TEAL,
    # Baselines
    "mean": GREY,
    "autoregression": INDIGO,
    "surrogate": OLIVE,
    "replay": LIGHT_GREY,
    "power_law": GREY,
    # Groups of people
    "healthy": BLUE,
    "epilepsy": ORANGE,
    "seizure": WINE,
}

DPI = 150  # of a saved figure
_STYLE: dict[Any, Any] = {
    "font.size": 13,
    "axes.titlesize": 14,
    "axes.titlelocation": "left",
    "axes.labelsize": 13,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.prop_cycle": plt.cycler(color=[BLUE, ORANGE, GREEN, RED, PURPLE, SKY, INDIGO, OLIVE]),
    "xtick.labelsize": 12,
    "ytick.labelsize": 12,
    "legend.fontsize": 12,
    "legend.frameon": False,
    "lines.linewidth": 1.8,
    "figure.titlesize": 16,
    "figure.dpi": 80,
    "savefig.dpi": DPI,
    "pdf.fonttype": 42,
}


def figure(
    nrows: int = 1, ncols: int = 1, *, width: float = 12, height: float | None = None, **kwargs: Any
) -> tuple[Figure, Any]:
    """Return a figure and its axes, as `plt.subplots` does, in the compendium's style.

    Parameters
    ----------
    nrows, ncols
        The grid of panels.
    width, height
        In inches.
    **kwargs
        Passed on to `Figure.subplots`.

    Examples
    --------
    >>> figure(2, 3)[1].shape
    (2, 3)
    """
    fig = _blank(width, height or 1 + 2.8 * nrows)
    return fig, fig.subplots(nrows, ncols, **kwargs)


def mosaic(
    layout: Any, *, width: float = 12, height: float = 7, **kwargs: Any
) -> tuple[Figure, dict[str, Axes]]:
    """Return a figure and its named axes, as `plt.subplot_mosaic` does.

    Parameters
    ----------
    layout
        The panels, such as "ab;cc".
    width, height
        In inches.
    **kwargs
        Passed on to `Figure.subplot_mosaic`.

    Examples
    --------
    >>> list(mosaic("ab;cc")[1])
    ['a', 'b', 'c']
    """
    fig = _blank(width, height)
    return fig, fig.subplot_mosaic(layout, **kwargs)


def letter(axes: Iterable[Axes] | Mapping[str, Axes]) -> None:
    """Put a bold a, b, c before each panel's title. Call it once the titles are set.

    Parameters
    ----------
    axes
        The panels, in reading order.

    Examples
    --------
    >>> fig, axes = figure(1, 2)
    >>> letter(axes)
    >>> "{b}" in axes[1].get_title("left")
    True
    """
    panels = axes.values() if isinstance(axes, Mapping) else axes
    for label, ax in zip(ascii_lowercase, np.ravel(np.array(list(panels))), strict=False):
        ax.set_title(rf"$\mathbf{{{label}}}$  {ax.get_title('left')}", loc="left")


def stamp(fig: Figure) -> None:
    """Mark a figure as drawn from synthetic data."""
    if not any(text.get_gid() == "stand-in" for text in fig.texts):
        fig.text(
            0.5,
            0.5,
            "STAND-IN DATA, NOT REAL EEG",
            size=3.2 * fig.get_figwidth(),
            rotation=np.degrees(np.arctan2(fig.get_figheight(), 2 * fig.get_figwidth())),
            ha="center",
            va="center",
            color=WINE,
            alpha=0.4,
            weight="bold",
            zorder=100,
            gid="stand-in",
            in_layout=False,
        )


def stamp_new_figures(on: bool) -> None:
    """Stamp every figure that pyplot makes from now on, or stop doing so."""
    plt.rcParams["figure.hooks"] = [f"{__name__}:stamp"] if on else []


def as_png(fig: Figure, dpi: float | None = None, *, compression: int = 6) -> bytes:
    """Return a figure's picture. This draws it once, where `savefig` draws twice."""
    usual, canvas, picture = fig.dpi, fig.canvas, io.BytesIO()
    try:
        fig.dpi = dpi or usual
        FigureCanvasAgg(fig).print_png(picture, pil_kwargs={"compress_level": compression})
    finally:
        fig.dpi = usual
        fig.set_canvas(canvas)
    return picture.getvalue()


def _blank(width: float, height: float) -> Figure:
    # A notebook's backend sets a style of its own when it starts, so start it first.
    plt.get_backend()
    plt.rcParams.update(_STYLE)
    return plt.figure(figsize=(width, height), layout="constrained")
