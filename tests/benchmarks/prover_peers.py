"""The two peers of the prover. Each is given the parsed claim, so reading it counts in certify's time alone."""

import heapq
import operator
import re
import shutil
import subprocess
import tempfile
import time
from itertools import count
from pathlib import Path

from mpmath import iv
from mpmath.libmp import ComplexResult

from certify.kernel.statements import NULL
from certify.kernel.terms import subterms


class Unsupported(Exception):
    """The peer has no way to state this claim."""


def _link(statement):
    """A term that the claim says is positive, and whether it may also be zero."""
    bounded = all(len(r.ends) == 2 and not r.integer for r in statement.ranges)
    if len(statement.relations) > 1 or "=" in statement.relations or not bounded:
        raise Unsupported
    if any(end.variables for bounds in statement.ranges for end in bounds.ends):
        raise Unsupported
    ((term, signs),) = statement.conditions
    return term, bool(signs & NULL)


def _nonzero(u):
    if 0 in u:
        raise ZeroDivisionError
    return u


def _real(u):
    if isinstance(u, iv.mpc):
        raise ComplexResult
    return u


_IV = {name: getattr(operator, name) for name in ("add", "sub", "mul", "neg", "abs")}
_IV |= {name: getattr(iv, name) for name in ("exp", "log", "sqrt", "sin", "cos", "tan")}
_IV |= {
    "pi": lambda: +iv.pi,
    "div": lambda u, v: u / _nonzero(v),
    "pow": lambda u, v: _real(u**v),
    "atan": lambda u: iv.atan2(u, 1),
    "sinh": lambda u: (iv.exp(u) - iv.exp(-u)) / 2,
    "cosh": lambda u: (iv.exp(u) + iv.exp(-u)) / 2,
    "tanh": lambda u: 1 - 2 / (iv.exp(2 * u) + 1),
    "min": lambda u, v: iv.mpf([min(u.a, v.a), min(u.b, v.b)]),
    "max": lambda u, v: iv.mpf([max(u.a, v.a), max(u.b, v.b)]),
}


def _compiled(term, names):
    """A function from a box to an interval. Constants are worked out once, and a shared subterm once a box."""
    constants, code = {}, []
    for node in subterms(term):
        if node.op == "num":
            constants[node] = iv.mpf(node.value.numerator) / node.value.denominator
        elif node.op not in ("var", *_IV):
            raise Unsupported
        elif not node.variables:
            constants[node] = _IV[node.op](*(constants[arg] for arg in node.args))
        else:
            code.append((node, _IV.get(node.op), node.args if node.args else names.index(node.name)))

    def enclose(box):
        values = constants.copy()
        try:
            for node, function, args in code:
                values[node] = function(*[values[arg] for arg in args]) if function else box[args]
        except (ComplexResult, ZeroDivisionError):
            return iv.mpf(["-inf", "inf"])
        return values[term]

    return enclose


def bisect(statement, seconds):
    """Branch and bound in mpmath.iv at 53 bits: "proved", "refuted" or None.

    It halves the widest side of the box with the lowest bound, which also leads it to a counterexample.
    """
    deadline, (term, weak), order = time.process_time() + seconds, _link(statement), count()
    enclose, heap = _compiled(term, [bounds.name for bounds in statement.ranges]), []
    pieces = [[iv.mpf([_compiled(r.lo, [])([]).a, _compiled(r.hi, [])([]).b]) for r in statement.ranges]]
    while time.process_time() < deadline:
        for box in pieces:
            value = enclose(box)
            if not (value.a >= 0 if weak else value.a > 0):
                if value.b < 0 if weak else value.b <= 0:
                    return "refuted"
                heapq.heappush(heap, (float(value.a), -next(order), box))
        if not heap:
            return "proved"
        *_, box = heapq.heappop(heap)
        if not box:
            return None
        centre = [side.mid for side in box]
        value = enclose(centre)
        if value.b < 0 if weak else value.b <= 0:
            return "refuted"
        index = max(range(len(box)), key=lambda i: float(box[i].delta))
        side, middle = box[index], centre[index]
        if not side.a < middle < side.b:
            return None
        pieces = [[*box[:index], iv.mpf(ends), *box[index + 1 :]] for ends in ([side.a, middle], [middle, side.b])]
    return None


_COQ = {"add": "({} + {})", "sub": "({} - {})", "mul": "({} * {})", "div": "({} / {})", "neg": "(- {})", "pi": "PI"}
_COQ |= {name: f"({name} {{}})" for name in ("exp", "sqrt", "sin", "cos", "tan", "atan")}
_COQ |= {"log": "(ln {})", "abs": "(Rabs {})", "pow": "(Rpower {} {})"}
_COQ |= {"sinh": "((exp {0} - exp (- {0})) / 2)", "cosh": "((exp {0} + exp (- {0})) / 2)"}
_COQ |= {"tanh": "(1 - 2 / (exp (2 * {}) + 1))"}
_PRELUDE = "Require Import Reals. From Interval Require Import Tactic. Open Scope R_scope.\n"


def _in_coq(term):
    if term.op == "num":
        return f"({term.value})"
    if term.op == "var":
        return f"v_{term.name}"
    if term.op == "pow" and (power := term.args[1]).op == "num" and power.value.denominator == 1:
        return (
            f"({_in_coq(term.args[0])} ^ {power})"
            if power.value >= 0
            else _in_coq(term.args[0] ** 0 / term.args[0] ** -power)
        )
    if term.op not in _COQ:
        raise Unsupported
    return _COQ[term.op].format(*map(_in_coq, term.args))


def _coq_goal(statement):
    """Interval needs a constant on one side, and reads the ranges as closed."""
    if len(statement.relations) > 1 or "=" in statement.relations:
        raise Unsupported
    premises = [
        f"forall v_{r.name} : R, "
        + "".join(
            [f"{_in_coq(r.lo)} <= v_{r.name} -> " if r.lo else "", f"v_{r.name} <= {_in_coq(r.hi)} -> " if r.hi else ""]
        )
        for r in statement.ranges
    ]
    (left, right), (relation,) = statement.sides, statement.relations
    if relation[0] == ">":
        left, right, relation = right, left, relation.replace(">", "<")
    sides = (_in_coq(left - right), "0") if left.variables and right.variables else (_in_coq(left), _in_coq(right))
    return f"Goal {''.join(premises)}{sides[0]} {relation} {sides[1]}.\nProof. intros.\n"


def _tactics(statement):
    """The cheapest first."""
    names = [f"v_{bounds.name}" for bounds in statement.ranges]
    yield "interval"
    if names:
        bisection = "".join(f"i_bisect {name}, " for name in names) + "i_depth 40"
        taylor = f"i_taylor {names[0]}, i_degree 6"
        for options in (f"i_autodiff {names[0]}", taylor, f"{taylor}, i_prec 90"):
            yield f"interval with ({bisection}, {options})"
        if len(names) > 1:
            yield f"interval with ({bisection})"


def _coqc(script):
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "Claims.v").write_text(_PRELUDE + script)
        return subprocess.run(["coqc", "Claims.v"], cwd=folder, capture_output=True, text=True)


def _output(script):
    run = _coqc(script)
    if run.returncode:
        raise RuntimeError(f"coqc failed: {run.stderr}")
    return run.stdout


def has_coq_interval():
    return shutil.which("coqc") is not None and _coqc("").returncode == 0


def coq_seconds(statements, seconds, rounds):
    """For each claim that Coq Interval proves, the CPU time of its best tactic and Qed, as Coq's `Time` gives it."""
    attempts = []
    for name, statement in statements.items():
        try:
            attempts += [(name, _coq_goal(statement), tactic) for tactic in _tactics(statement)]
        except Unsupported:
            continue
    trials = "".join(
        f'{goal}try (timeout {seconds} (solve [{tactic}]); idtac "solved {index}"). Abort.\n'
        for index, (_, goal, tactic) in enumerate(attempts)
    )
    solved = [attempts[int(index)] for index in re.findall(r"solved (\d+)", _output(trials))] * rounds
    output = _output("".join(f"{goal}Time {tactic}. Time Qed.\n" for _, goal, tactic in solved))
    times = [float(user) + float(system) for user, system in re.findall(r"\(([\d.]+)u,([\d.]+)s\)", output)]
    best = {}
    for (name, *_), tactic, qed in zip(solved, times[::2], times[1::2], strict=True):
        best[name] = min(best.get(name, tactic + qed), tactic + qed)
    return best
