"""Kernels that start with the libraries loaded, which otherwise takes each notebook seconds.

A server imports them once, and forks a fresh kernel for each notebook. Jupyter starts and stops a
stub in the kernel's place, and each of the two ends when the other does. Both run this file as a
script, and neither imports the package, so a kernel still reads today's code for itself.
"""

import gc
import io
import json
import os
import select
import signal
import socket
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from importlib import import_module

_LIBRARIES = (
    "ipykernel.kernelapp joblib matplotlib.pyplot pandas scipy.signal scipy.stats seaborn tqdm"
)
_LONGEST_ADDRESS = 100  # bytes, for a Unix socket


@contextmanager
def launcher(environment: Mapping[str, str]) -> Iterator[list[str] | None]:
    """Yield a command that starts a kernel, or None where forking is not safe or possible."""
    with tempfile.TemporaryDirectory() as private:
        address = os.path.join(private, "kernels")
        if sys.platform != "linux" or len(os.fsencode(address)) > _LONGEST_ADDRESS:
            yield None
            return
        with socket.socket(socket.AF_UNIX) as door:
            door.bind(address)
            door.listen()
            server = subprocess.Popen(
                [sys.executable, "-P", __file__, "serve", str(door.fileno())],
                env=environment,
                stdin=subprocess.PIPE,  # It closes with this process, however that ends.
                pass_fds=[door.fileno()],
                start_new_session=True,  # Ctrl-C is for the build alone.
            )
        try:
            yield [sys.executable, "-I", "-S", __file__, "ask", address]
        finally:
            server.kill()
            server.communicate()


def _ask(address: str, arguments: list[str]) -> None:
    """Be the stub: have a kernel started, and last as long as it does."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    with socket.socket(socket.AF_UNIX) as line:
        try:
            line.connect(address)
            line.sendall(json.dumps([arguments, dict(os.environ)]).encode() + b"\n")
            line.recv(1)
        except OSError:  # The server is gone, so start a kernel in the usual way.
            os.execv(sys.executable, [sys.executable, "-m", "ipykernel_launcher", *arguments])


def _serve(door: socket.socket) -> None:
    _warm_up()
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # Nobody waits for a kernel here.
    while sys.stdin not in select.select([door, sys.stdin], [], [])[0]:
        line = door.accept()[0]
        if os.fork() == 0:
            door.close()
            return _be_kernel(line)
        line.close()


def _warm_up() -> None:
    """Import the libraries, and have them do once what they do on first use."""
    gc.disable()
    for name in _LIBRARIES.split():
        import_module(name)
    import numba
    from matplotlib.figure import Figure

    numba.njit(lambda: 0)()
    figure = Figure()
    figure.text(0, 0, r"$\mathbf{a}$")
    for kind in ("png", "pdf"):
        figure.savefig(io.BytesIO(), format=kind)
    gc.freeze()
    gc.enable()


def _be_kernel(line: socket.socket) -> None:
    from ipykernel.kernelapp import IPKernelApp
    from numpy.random import seed

    def end_with_the_others(ends: list[int]) -> None:
        select.select(ends, [], [])
        os._exit(1)

    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    arguments, variables = json.loads(line.makefile().readline())
    os.environ.update(variables)
    seed()  # noqa: NPY002  (or every kernel would draw the same unseeded numbers)
    ends = [line.detach(), os.dup(0)]
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    threading.Thread(target=end_with_the_others, args=[ends], daemon=True).start()
    IPKernelApp.launch_instance(arguments)


if __name__ == "__main__":
    if sys.argv[1] == "ask":
        _ask(sys.argv[2], sys.argv[3:])
    else:
        _serve(socket.socket(fileno=int(sys.argv[2])))
