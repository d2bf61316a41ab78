"""Change the kernel in one place at a time, in memory, and see whether tests/kernel notices. See docs/testing.md.

The changes are mutmut's, with a few more. Its own runner is not used: it leaves out properties and module-level
tables, where the kernel keeps its signs and derivatives, and it starts pytest afresh for each mutant. The further
changes drop a guard or a subgoal, or make a swap such as `lo` for `hi`. Each survivor is printed.

Name files after the log to mutate only those, and choose tests with --tests. --cut counts a test as passed after that
many seconds. A second run retries only the log's survivors, so delete the log when the kernel changes.
"""

import argparse
import gc
import inspect
import json
import os
import signal
import sys
import time
from collections import Counter, defaultdict
from importlib import import_module
from importlib.machinery import SourceFileLoader
from pathlib import Path
from types import CodeType, FunctionType
from typing import NamedTuple

import coverage
import libcst as cst
import libcst.matchers as m
import pytest
from _pytest.runner import runtestprotocol
from libcst.metadata import MetadataWrapper, ParentNodeProvider, WhitespaceInclusivePositionProvider
from mutmut.mutation.mutators import mutation_operators

ROOT = Path(__file__).resolve().parents[2]
KERNEL = ROOT / "certify" / "kernel"
PYTEST = ["-xqq", "--tb=no", "--assert=plain", "-p", "no:cacheprovider"]
# Most of these put None in place of a value, or respell a text, and only crash.
LEFT_OUT = {"argument.removal", "assignment", "lambda", "match", "string.lower", "string.upper"}
TWINS = {"lo": "hi", "lo_open": "hi_open", "all": "any", "lower": "upper", "floor": "ceil", "min": "max"}
TWINS |= {"POSITIVE": "NONNEGATIVE", "NEGATIVE": "NONPOSITIVE", "NONZERO": "ANY", "meet": "join"}
TWINS |= {second: first for first, second in TWINS.items()}
# Written as numbers, as a name that the file does not import would only crash.
SIGNS = {"NEGATIVE": 1, "NONPOSITIVE": 3, "POSITIVE": 4, "NONZERO": 5, "NONNEGATIVE": 6, "ANY": 7}
REQUIRE = m.Name("require") | m.Name("_require") | m.Name("require_smooth")
GUARD = m.Raise() | m.Expr(m.Call(REQUIRE | m.Attribute(attr=m.Name("require_defined"))))
OPAQUE = m.Raise() | m.FormattedString() | m.Annotation() | m.ImportFrom() | m.Decorator() | m.MatchAs()


class Mutant(NamedTuple):
    name: str
    path: Path
    source: str
    lines: range | None  # None if the change takes effect on import.


def changes(node, parent):
    for kind, name, operator in mutation_operators:
        if isinstance(node, kind) and name not in LEFT_OUT:
            yield from operator(node)
    if m.matches(node, GUARD):
        yield cst.Pass()
    if isinstance(node, cst.BooleanOperation):
        for side in (node.left, node.right):
            yield side.with_changes(lpar=[cst.LeftParen()], rpar=[cst.RightParen()])
    if isinstance(node, cst.List):  # Such as a rule's subgoals.
        for dropped in node.elements:
            yield node.with_changes(elements=[element for element in node.elements if element is not dropped])
    if m.matches(node, m.Name("NULL")):
        yield cst.Integer(str(SIGNS["NONNEGATIVE"]))
    is_label = isinstance(parent, cst.Param) or getattr(parent, "keyword", None) is node
    if isinstance(node, cst.Name) and node.value in TWINS and not is_label:
        yield cst.Integer(str(SIGNS[twin])) if (twin := TWINS[node.value]) in SIGNS else cst.Name(twin)


def mutants(path):
    source = path.read_text(encoding="utf-8")
    wrapper = MetadataWrapper(cst.parse_module(source))
    spans, parents = wrapper.resolve(WhitespaceInclusivePositionProvider), wrapper.resolve(ParentNodeProvider)
    rows = source.splitlines(keepends=True)

    def visit(node, lines):
        for new in changes(node, parents.get(node)):
            start, end = spans[node].start, spans[node].end
            head = "".join(rows[: start.line - 1]) + rows[start.line - 1][: start.column]
            tail = rows[end.line - 1][end.column :] + "".join(rows[end.line :])
            old, text = source[len(head) : -len(tail)], wrapper.module.code_for_node(new)
            name = " ".join(f"{path.relative_to(KERNEL)}:{start.line}:{start.column} {old} => {text}".split())
            yield Mutant(name, path, head + text + tail, lines)
        if m.matches(node, OPAQUE):
            return
        for child in node.args[:1] if m.matches(node, m.Call(REQUIRE)) else node.children:
            enters = isinstance(node, cst.FunctionDef | cst.Lambda) and child is node.body
            narrows = enters or (lines and isinstance(child, cst.BaseStatement))
            yield from visit(child, range(spans[child].start.line, spans[child].end.line + 1) if narrows else lines)

    return visit(wrapper.module, None)


def functions(code):
    """The code of a module's functions, methods and lambdas, in order."""
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield from [inner] if inner.co_flags & inspect.CO_NEWLOCALS else functions(inner)


def forked(job, *args):
    """What the job returns in a child process, or "timeout" or "crash" if that dies."""
    reader, writer = os.pipe()
    if not (pid := os.fork()):
        try:
            for stream in (1, 2):
                os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
            with open(writer, "w") as pipe:
                json.dump(job(*args), pipe)
        finally:
            os._exit(0)
    os.close(writer)
    with open(reader) as pipe:
        answer = pipe.read()
    timed_out = os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1]) == -signal.SIGPROF
    return json.loads(answer) if answer else "timeout" if timed_out else "crash"


def fails(item):
    return any(report.failed for report in runtestprotocol(item, log=False))


def fails_within(item, seconds):
    """A test that is cut short counts as passed. Zero seconds means no cut."""
    cut = []

    def stop(*_):
        cut.append(True)
        raise TimeoutError

    signal.signal(signal.SIGVTALRM, stop)
    signal.setitimer(signal.ITIMER_VIRTUAL, seconds)
    try:
        failed = fails(item)
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
    except TimeoutError:
        return False
    return failed and not cut


class Runner:
    """A pytest plugin that collects the tests once, and forks for each mutant."""

    def __init__(self, paths, log, cut):
        self.paths, self.log, self.cut = paths, log, cut
        self.kills = defaultdict(Counter)

    def measure(self):
        """The time of each test, and the tests that reach each line."""
        seconds, tracer = {}, coverage.Coverage(data_file=None, include=[f"{KERNEL}/*"], config_file=False)
        with tracer.collect():
            for name, item in self.items.items():
                tracer.switch_context(name)
                start = time.process_time()
                if fails(item):
                    return name
                seconds[name] = time.process_time() - start
        return seconds, {str(path): tracer.get_data().contexts_by_lineno(str(path)) for path in self.paths}

    def first_failure(self, items, names, path, cut):
        """Tests that are quick, or have often failed on this file, go first."""
        for name in sorted(names, key=lambda name: (self.seconds[name] + 0.002) / (1 + self.kills[path][name]) ** 2):
            signal.setitimer(signal.ITIMER_PROF, 1 + 2 * self.seconds[name])
            if name not in items or fails_within(items[name], cut if self.seconds[name] > cut else 0):
                return name
        return "survived"

    def patched(self, mutant, cut, only):
        old, new = (compile(text, mutant.path, "exec") for text in (mutant.path.read_bytes(), mutant.source))
        for before, after in zip(functions(old), functions(new), strict=True):
            for function in self.live[before]:
                function.__code__ = after
        reaching = self.reaching[str(mutant.path)]
        names = {name for line in mutant.lines for name in reaching.get(str(line), ())}
        return self.first_failure(self.items, only or names, mutant.path, cut)

    def imported(self, mutant, cut, only):
        for name in [name for name in sys.modules if name.split(".")[0] in ("certify", "tests", "conftest")]:
            del sys.modules[name]
        code, read, answer = compile(mutant.source, mutant.path, "exec"), SourceFileLoader.get_code, ["crash"]
        SourceFileLoader.get_code = lambda loader, name: code if loader.path == str(mutant.path) else read(loader, name)

        class Loop:
            def pytest_runtestloop(_, session):
                items = {item.nodeid: item for item in session.items}
                answer[0] = self.first_failure(items, only or self.items, mutant.path, cut)
                return True

        signal.setitimer(signal.ITIMER_PROF, 20)
        pytest.main(PYTEST, plugins=[Loop()])
        return answer[0]

    def run(self, mutant):
        job = self.patched if mutant.lines else self.imported
        answer = forked(job, mutant, self.cut, [])
        # A test that was cut short may leave a state in which the next one fails, so a failure must repeat alone.
        if self.cut and answer in self.items and forked(job, mutant, 0, [answer]) == "survived":
            return forked(job, mutant, 0, [])
        return answer

    def pytest_runtestloop(self, session):
        self.items, self.live = {item.nodeid: item for item in session.items}, defaultdict(list)
        for path in self.paths:
            import_module(".".join(path.relative_to(ROOT).with_suffix("").parts))
        for function in gc.get_objects():
            if type(function) is FunctionType:
                self.live[function.__code__].append(function)
        gc.freeze()
        if isinstance(measured := forked(self.measure), str):
            pytest.exit(f"the tests fail with no mutation: {measured}", 1)
        self.seconds, self.reaching = measured
        for lines in (None, range(1, 10_000)):
            if (answer := self.run(Mutant("", self.paths[0], self.paths[0].read_text("utf-8"), lines))) != "survived":
                pytest.exit(f"a mutant that changes nothing was killed: {answer}", 1)
        results = dict(map(json.loads, self.log.read_text().splitlines())) if self.log.exists() else {}
        for path in self.paths:
            tally = Counter()
            for mutant in mutants(path):
                if results.get(mutant.name, "survived") == "survived":
                    results[mutant.name] = self.run(mutant)
                    self.kills[path][results[mutant.name]] += 1
                    with self.log.open("a") as log:
                        print(json.dumps([mutant.name, results[mutant.name]]), file=log)
                answer = results[mutant.name]
                tally[answer if answer in ("survived", "timeout") else "killed"] += 1
                if answer == "survived":
                    print(mutant.name, flush=True)
            print(f"{path.relative_to(KERNEL)}: {dict(tally)}", flush=True)
        return True


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Print each mutant of the kernel that tests/kernel lets through.")
    parser.add_argument("log", type=Path, help="results are added here; a mutant that it shows as killed is skipped")
    parser.add_argument("files", type=Path, nargs="*", help="files of the kernel (default: all)")
    parser.add_argument("--cut", type=float, default=0, metavar="SECONDS", help="cut each slow test short")
    parser.add_argument("--tests", nargs="+", default=[str(ROOT / "tests" / "kernel")], help="run only these tests")
    options = parser.parse_args()
    PYTEST += options.tests
    os.environ["PYTEST_DISABLE_PLUGIN_AUTOLOAD"] = "1"
    sys.path.insert(0, str(ROOT))
    paths = [path.resolve() for path in options.files] or sorted(KERNEL.rglob("[!_]*.py"))
    sys.exit(pytest.main(PYTEST, plugins=[Runner(paths, options.log, options.cut)]))
