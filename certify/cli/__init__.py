"""Arguments in, exit code out.

A command is a module of this package, named in COMMANDS, whose function `command` returns the exit code. It imports
the layers below inside that function, so that starting one command does not pay for the others.
"""

import atexit
import gc
import os
import re
import sys
from collections.abc import Callable, Sequence
from functools import wraps
from importlib import import_module
from pathlib import Path
from typing import Annotated, TextIO

import typer

from certify import __version__
from certify.cli.console import fit, legible
from certify.kernel.errors import InputError, Rejected
from certify.report.text.escaping import one_line
from certify.workers.memory import collect_seldom

COMMANDS = ("all", "show", "check", "hunt", "prove", "value", "bound", "verify", "solve", "evaluate", "sample", "table")

_FAILED, _BAD_INPUT = 1, 2
_INTERRUPTED, _CLOSED_PIPE = 130, 141  # As a shell reports SIGINT and SIGPIPE; neither reads as a verdict.
_TAKE_FORMULAS = ("prove", "value", "bound")
_FORMULA_WITH_MINUS = re.compile(r"-(?!h$|-)|(?!--[a-z-]+=)--.*[<>=≤≥⩽⩾]", re.DOTALL)
_EXCERPT_WITH_CARET = re.compile(r"\n(  [^\n]*)\n( +)\^\Z")


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"certify {__version__}")
        raise typer.Exit


def _program(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version and exit.")
    ] = False,
) -> None:
    """Check the paper "Risk-Sensitive Online Algorithms" by machine, and solve its three problems: csr (continuous
    ski rental), dsr (discrete ski rental) and oms (one-max search). Prove and check claims of your own.

    Exit codes: 0 all holds; 1 refuted, undefined or rejected; 2 bad input or past a limit; 3 undecided.
    """


def _at_home(command: Callable[..., int]) -> Callable[..., int]:
    """Expand ~ in each path. A shell leaves it alone in quotes and in --out=~/site, and on Windows."""

    def expanded(value: object) -> object:
        if isinstance(value, list):
            return list(map(expanded, value))
        return Path(os.path.expanduser(value)) if isinstance(value, Path) else value

    return wraps(command)(lambda **options: command(**{name: expanded(value) for name, value in options.items()}))


def _formula_last(arguments: list[str], with_values: set[str]) -> list[str]:
    """Move a formula such as "-x <= x^2" behind "--", where it is not taken for an option."""
    loose = [index for index in range(1, len(arguments)) if arguments[index - 1] not in with_values]
    formulas = [] if "--" in arguments else [index for index in loose if _FORMULA_WITH_MINUS.match(arguments[index])]
    others = [text for index, text in enumerate(arguments) if index not in formulas]
    return [*others, "--", *(arguments[index] for index in formulas)] if formulas else arguments


def _dispatch(arguments: list[str]) -> int:
    app = typer.Typer(callback=_program, add_completion=False, rich_markup_mode=None)
    for name in COMMANDS:
        app.command(name)(_at_home(import_module(f"{__name__}.{name}").command))
    program = typer.main.get_command(app)
    if not arguments:
        raise InputError(f"name a command: {', '.join(COMMANDS)}; --help describes them")
    if arguments[0] in _TAKE_FORMULAS:
        taken = vars(program)["commands"][arguments[0]].params
        arguments = _formula_last(arguments, {name for p in taken if not getattr(p, "is_flag", 1) for name in p.opts})
    # Typer's own main loop would exit 1 on a closed pipe, and 1 means "refuted".
    try:
        with program.make_context("certify", arguments, help_option_names=["-h", "--help"]) as context:
            return int(program.invoke(context))
    except typer.Exit as stop:
        return stop.exit_code


def _fail(message: str, code: int) -> int:
    """One line, and under it the parser's excerpt with its caret, if there is one."""
    match = _EXCERPT_WITH_CARET.search(message)
    excerpt = ""
    if match and match[1].isprintable():
        margin = len(legible(match[1][: len(match[2])].ljust(len(match[2])), sys.stderr))
        message, excerpt = message[: match.start()], f"\n{match[1]}\n{' ' * margin}^"
    try:
        print(f"certify: {one_line(message)}{excerpt}", file=sys.stderr)
    except OSError:  # Uncaught, this would exit 1, which means "refuted".
        _drop_output(sys.stderr)
    return code


def _drop_output(stream: TextIO) -> None:
    """Python flushes the stream as it exits, and would fail on it a second time."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command and return its exit code."""
    if sys.stdout is None:
        return _fail("standard output is closed", _BAD_INPUT)
    if arguments is None:  # The process is our own.
        collect_seldom()
        atexit.register(gc.freeze)  # Python would collect once more as it exits.
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # The matrices are small, and jobs take the cores.
    fit(sys.stdout)
    fit(sys.stderr)
    try:
        code = _dispatch(list(sys.argv[1:] if arguments is None else arguments))
        sys.stdout.flush()
        if arguments is None and "--json" in sys.argv and sys.__stdout__:
            atexit.register(_drop_output, sys.__stdout__)  # A proof file's exit handlers may print after the results.
        return code
    except typer.TyperException as error:
        return _fail(error.format_message(), _BAD_INPUT)
    except InputError as error:
        return _fail(str(error), _BAD_INPUT)
    except Rejected as error:
        return _fail(f"rejected by the kernel: {error}", _FAILED)
    except KeyboardInterrupt:
        return _fail("interrupted", _INTERRUPTED)
    except BrokenPipeError:
        _drop_output(sys.stdout)
        return _CLOSED_PIPE
    except OSError as error:
        if error.filename is None:
            _drop_output(sys.stdout)
        return _fail(f"{error.filename or 'input or output failed'}: {error.strerror or error}", _BAD_INPUT)
