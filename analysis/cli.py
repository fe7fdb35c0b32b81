"""The ``cyclelife`` command."""

import argparse
import atexit
import gc
import signal
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib import import_module

from analysis import __version__
from analysis.commands.terminal import guarded_output
from analysis.errors import CycleLifeError

__all__ = ["main"]

# Each is a module of analysis.commands with add_arguments(parser) and run(arguments) -> status.
COMMANDS = {
    "build": "build the book",
    "run": "execute one chapter, with parameters",
    "fetch": "download the measurements",
    "features": "write every cell's features to a CSV file",
    "inspect": "show what is read from your cycler files",
    "predict": "predict cycle life from your cycler files",
    "fit": "fit a life model to your finished cells",
    "forecast": "forecast the cells of a study that are still running",
    "compare": "score your own method against all the others",
    "course": "write the labs as an nbgrader course",
}
# What a shell reports for any program that wrote to a closed pipe: 128 + SIGPIPE.
_CLOSED_PIPE_STATUS = 141


def make_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="cyclelife",
        description="Reproduce the papers that predict a lithium-ion cell's life from its first "
        "100 cycles, and predict the life of your own cells.",
    )
    parser.add_argument("--version", action="version", version=f"cyclelife {__version__}")
    subparsers = parser.add_subparsers(required=True, metavar="COMMAND")
    for name, purpose in COMMANDS.items():
        command = import_module(f"analysis.commands.{name}")
        subparser = subparsers.add_parser(name, help=purpose, description=command.__doc__)
        command.add_arguments(subparser)
        subparser.set_defaults(run=command.run)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    with guarded_output() as output:
        try:
            status = _run(argv)
        except SystemExit:  # As after --help.
            output.flush()
            if not output.fault:
                raise
        output.flush()
        if output.lost_its_reader:
            return _CLOSED_PIPE_STATUS
        if output.fault:
            print(
                f"cyclelife: Cannot write the output: {output.fault.strerror}. Send it to a disk "
                "with free space.",
                file=sys.stderr,
            )
            return 1
        return status


def _run(argv: Sequence[str] | None) -> int:
    arguments = make_parser().parse_args(argv)
    try:
        with _stopping_on_sigterm(), _collecting_seldom():
            return arguments.run(arguments)
    except CycleLifeError as error:
        print(f"cyclelife: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt as stop:
        print("cyclelife: interrupted. Run the same command to carry on.", file=sys.stderr)
        return 128 + (signal.SIGTERM if isinstance(stop, _Terminated) else signal.SIGINT)


@contextmanager
def _collecting_seldom() -> Iterator[None]:
    """Searching pandas' objects for garbage, on import and on exit, slows a short command."""
    before = gc.get_threshold()
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    try:
        yield
    finally:
        gc.set_threshold(*before)


class _Terminated(KeyboardInterrupt):
    """What tidies up after Ctrl-C then does so after SIGTERM, which a scheduler or a hub sends."""


@contextmanager
def _stopping_on_sigterm() -> Iterator[None]:
    def stop(*_: object) -> None:
        # A second signal must not cut the tidying short.
        signal.signal(signal.SIGTERM, signal.SIG_IGN)
        raise _Terminated

    if threading.current_thread() is not threading.main_thread():
        yield  # Only the main thread gets signals.
        return
    before = signal.signal(signal.SIGTERM, stop)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, before or signal.SIG_DFL)
