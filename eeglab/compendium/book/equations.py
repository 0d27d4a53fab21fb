"""Equations as SVG pictures, which need no script and no font."""

import base64
import html
import sys
from functools import cache


def draw(latex: str, inline: bool) -> str:
    """Return an equation as HTML. One that cannot be drawn is shown as LaTeX, and reported."""
    picture = _picture(" ".join(latex.split()), inline)
    return picture if inline else f'<span class="displayed">{picture}</span>'


@cache
def _picture(latex: str, inline: bool) -> str:
    import ziamath

    try:
        equation = ziamath.Latex(latex, size=17, inline=inline)
        svg = base64.b64encode(equation.svg().encode()).decode()
    except Exception as error:  # The LaTeX reader's errors share no class.
        print(f"eeglab: left as LaTeX ({type(error).__name__}): {latex}", file=sys.stderr)
        return f'<code class="latex">{html.escape(latex)}</code>'
    return (
        f'<img class="equation dark-light" style="vertical-align: {equation.getyofst() - 1:.1f}px" '
        f'alt="{html.escape(latex)}" src="data:image/svg+xml;base64,{svg}">'
    )
