"""Sliders that redraw a figure."""

import inspect
import os
from collections.abc import Callable
from typing import Any

import matplotlib.pyplot as plt
from IPython import get_ipython
from IPython.display import Image, display

from eeglab.plots.style import as_png


def headless() -> bool:
    """Return whether nobody is there to move a slider, as in a build or under papermill."""
    kernel = getattr(get_ipython(), "kernel", None)
    return bool(os.environ.get("EEGLAB_HEADLESS")) or not getattr(kernel, "_allow_stdin", False)


def show_figures() -> None:
    """Show and close the open figures, in half the time of `plt.show`, which draws each twice."""
    for fig in map(plt.figure, plt.get_fignums()):
        if fig.get_constrained_layout():  # Any other needs the cropping that `plt.show` gives it.
            display(Image(as_png(fig, compression=1), metadata={"alt": "The controls' figure"}))
            plt.close(fig)
    if plt.get_fignums():
        plt.show()


def show(draw: Callable[..., object], controls: dict[str, Any]) -> None:
    """Show controls above the figure that `draw` makes from their values."""
    import ipywidgets

    def redraw(**values: Any) -> None:
        draw(**values)
        show_figures()

    defaults = inspect.signature(draw).parameters
    widgets = {}
    for name, span in controls.items():
        widget = ipywidgets.interactive.widget_from_abbrev(span, defaults[name].default)
        widget.description = name.replace("_", " ")
        widget.style.description_width = "10em"
        widget.layout.width = "36em"
        if widget.has_trait("continuous_update"):
            widget.continuous_update = False  # One redraw on release, not a queue of them.
        if isinstance(widget, ipywidgets.FloatSlider):
            widget.readout_format = ".4g"
        widgets[name] = widget
    display(ipywidgets.VBox([*widgets.values(), ipywidgets.interactive_output(redraw, widgets)]))
