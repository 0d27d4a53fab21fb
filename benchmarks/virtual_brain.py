"""One column of Jansen and Rit in The Virtual Brain, whose times are in ms, by its two routes."""

import logging
import os
import tempfile
import warnings
from collections.abc import Callable

import numpy as np

from eeglab._core.checks import Array
from eeglab._core.seeds import stream

# Or its import would put a folder of logs in the user's home.
_home = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
os.environ.setdefault("TVB_USER_HOME", _home.name)
warnings.filterwarnings("ignore", "Geodesic distance module")

from tvb.simulator.backend.nb import NbBackend  # noqa: E402
from tvb.simulator.lab import (  # noqa: E402
    connectivity,
    coupling,
    integrators,
    models,
    monitors,
    noise,
    simulator,
)

# It would log, in the midst of the table, that a run without noise needs no seed.
logging.getLogger("tvb.simulator.integrators").setLevel(logging.ERROR)


def _firing(potential: str) -> str:
    return f"2 * nu_max / (1 + exp(r * (v0 - {potential})))"


class _Column(models.JansenRit):
    """Its model, with the equations as text too: its compiler needs that, and 2.10 lacks it."""

    parameter_names = (
        "A",
        "B",
        "a",
        "b",
        "v0",
        "nu_max",
        "r",
        "J",
        "a_1",
        "a_2",
        "a_3",
        "a_4",
        "mu",
    )
    coupling_terms = ("c",)
    state_variable_dfuns = {  # noqa: RUF012
        "y0": "y3",
        "y1": "y4",
        "y2": "y5",
        "y3": f"a * (A * {_firing('(y1 - y2)')} - 2 * y3 - a * y0)",
        "y4": f"a * (A * (mu + c + a_2 * J * {_firing('a_1 * J * y0')}) - 2 * y4 - a * y1)",
        "y5": f"b * (B * a_4 * J * {_firing('a_3 * J * y0')} - 2 * y5 - b * y2)",
    }


def by_simulator(n_steps: int) -> Callable[[], Array]:
    """Return a run of its usual `Simulator`: a loop in Python around compiled equations."""
    ready = _column(integrators.RungeKutta4thOrderDeterministic(dt=1.0))

    def run() -> Array:
        ready.current_state = np.zeros_like(ready.current_state)
        ((_, states),) = ready.run(simulation_length=n_steps - 1)
        return np.r_[0, states[:, 1, 0, 0] - states[:, 2, 0, 0]]

    return run


def by_numba(n_steps: int, input_noise: float) -> Callable[[], Array]:
    """Return a run of the loop that its Numba back end writes, with the draws of our seed 0.

    With noise it steps by Heun's method, as it has no Runge-Kutta method for that.
    """
    spread = np.zeros(6)
    spread[4] = 3.25 * 0.1 * input_noise / 1000  # the input reaches y4 through A a
    ready = _column(
        integrators.HeunStochastic(dt=1.0, noise=noise.Additive(nsig=spread**2 / 2))
        if input_noise
        else integrators.RungeKutta4thOrderDeterministic(dt=1.0)
    )
    content = {"sim": ready, "np": np, "debug_nojit": False}
    loop = NbBackend().build_py_func('<%include file="nb-sim.py.mako"/>', content, name="loop")
    unlinked, extra = np.zeros((1, 1), np.float32), [spread**2 / 2] if input_noise else []

    def run() -> Array:
        states = np.zeros((6, 1, n_steps), np.float32)
        if input_noise:  # The loop finds each draw in the place of the state that it will write.
            states[4, 0, 1:] = stream(0).standard_normal(n_steps - 1)
        loop(1, n_steps - 1, states, unlinked, unlinked, *extra)
        return states[1, 0] - states[2, 0]

    return run


def _column(integrator: integrators.Integrator) -> simulator.Simulator:
    """Keep its default constants, but for v0: that is 5.52 mV, where ours is the usual 6."""
    alone = connectivity.Connectivity(
        weights=np.zeros((1, 1)),
        tract_lengths=np.zeros((1, 1)),
        region_labels=np.array(["column"]),
        centres=np.zeros((1, 3)),
    )
    return simulator.Simulator(
        model=_Column(v0=np.array([6.0])),
        connectivity=alone,
        coupling=coupling.Linear(a=np.zeros(1)),
        integrator=integrator,
        monitors=[monitors.Raw()],
        initial_conditions=np.zeros((1, 6, 1, 1)),
    ).configure()
