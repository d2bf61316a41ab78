"""An exact normal form: quotients of polynomials over atoms, using the laws of the language's functions.

It assumes that the terms it is given are defined on the whole domain; callers show that. Every law used is true
there, so equal forms mean equal values. Unequal forms mean nothing.
"""

import math
from collections.abc import Iterator
from fractions import Fraction
from functools import reduce

from flint import fmpz

from certify.kernel import terms
from certify.kernel.domains import Domain
from certify.kernel.errors import Unchecked, require
from certify.kernel.numbers import bit_length, from_arb, to_fmpq
from certify.kernel.quotients import Form, Polynomial, Restart, divided
from certify.kernel.recurrences import Recurrences
from certify.kernel.statements import ANY, NEGATIVE, NONNEGATIVE, NULL, POSITIVE, flipped
from certify.kernel.terms import ONE, PI, Term, call, is_integer, num, opened, subterms, times, var
from certify.kernel.work import charge

MAX_ATOMS, MAX_RESTARTS = 128, 24
# exp(n*x) and sin(n*x) are expanded in exp(x) and sin(x) up to these n. Beyond them they are atoms of their own.
_MAX_MULTIPLE = {"exp": 200, "cos": 16, "root": 2000}
Rotation = tuple[Form, Form]


def _is_arithmetic(node: Term) -> bool:
    if node.op == "pow":
        return node.args[1].op == "num" and node.args[1].value in range(1, 10)
    return node.op in ("num", "var", "pi", "add", "sub", "mul", "div", "neg")


class Normaliser(Recurrences):
    def __init__(self, domain: Domain, capacity: int, units: dict[tuple[str, Term], list[Fraction]]) -> None:
        super().__init__(domain, capacity, units)
        self.forms: dict[Term, Form] = {}
        charge(len(domain.known))
        self.learnt = dict(domain.known)
        # What some atoms are: exp of a form, |polynomial|^q, log |polynomial|, and W, atan or asin of a form.
        self.exps: dict[Term, Form] = {}
        self.roots: dict[Term, tuple[Polynomial, Fraction]] = {}
        self.logs: dict[Term, Polynomial] = {}
        self.lamberts: dict[Term, Form] = {}
        self.angles: dict[Term, Form] = {}

    def form(self, term: Term) -> Form:
        charge(len(self.domain.by_name))
        for name in self.domain.by_name:
            if name in term.variables:
                self.atom(var(name))
        for node in subterms(term):
            if node not in self.forms:
                self.forms[node] = self._apply(node, [self.forms[arg] for arg in node.args])
        return self.forms[term]

    def _apply(self, node: Term, args: list[Form]) -> Form:
        if node.parts:
            return self._compound(node)
        if not args:
            return self.constant(node.value) if node.op == "num" else self.atom(node)
        u, v, inner = args[0], args[-1], node.args[0]
        match node.op:
            case "mul" if inner.op in ("W", "Wm1") and node.args[1] is call("exp", inner):
                return self.forms[inner.args[0]]
            case "add" | "sub" | "mul" | "div":
                return {"add": self.add, "sub": self.sub, "mul": self.mul, "div": self.div}[node.op](u, v)
            case "neg":
                return self.scale(u, -1)
            case "exp":
                return self._exp(u)
            case "log":
                self.learnt[inner] = POSITIVE
                return self._log(u)
            case "sqrt" | "pow":
                return self._real_power(inner, u, self.constant(Fraction(1, 2)) if node.op == "sqrt" else v)
            case "wpow" if v.rational is not None or (self._is_whole(v) and not u.top.is_zero()):
                return self._real_power(inner, u, v)
            case "abs":
                return self._absolute(inner, u)
            case "min" | "max":
                gap = self._absolute(inner - node.args[1], self.sub(u, v))
                return self.scale((self.add if node.op == "max" else self.sub)(self.add(u, v), gap), Fraction(1, 2))
            case "sinh" | "cosh" | "tanh":
                up, down = self._exp(u), self._exp(self.scale(u, -1))
                odd, even = self.sub(up, down), self.add(up, down)
                top, bottom = even if node.op == "cosh" else odd, even if node.op == "tanh" else self.constant(2)
                return self.div(top, bottom)
            case "sin" | "cos" | "tan":
                cos, sin = reduce(self._rotate, self._rotations(u), (self.constant(1), self.constant(0)))
                return cos if node.op == "cos" else sin if node.op == "sin" else self.div(sin, cos)
            case "atan":
                return self._atan(u, self.domain.signs(inner))
            case "asin" | "acos":
                angle = self._asin(u)
                return angle if node.op == "asin" else self.sub(self.scale(self.atom(PI), Fraction(1, 2)), angle)
            case "erf" | "erfc":
                return self._erf(u) if node.op == "erf" else self.sub(self.constant(1), self._erf(u))
            case "gamma" | "factorial" | "rgamma":
                value = self.reciprocal_gamma(self._plus(u, node.op == "factorial"))
                return value if node.op == "rgamma" else self.power(value, -1)
            case "binomial":
                top, left, right = (self.reciprocal_gamma(self._plus(a, 1)) for a in (u, v, self.sub(u, v)))
                return self.div(self.mul(left, right), top)
            case "polygamma":
                return self.polygamma(u, v)
            case "W" | "Wm1":
                return self._lambert(node, u)
            case "floor" | "ceil":
                sign = 1 if node.op == "floor" else -1
                return self.scale(self._floor(self.scale(u, sign), node if sign > 0 else -node), sign)
        return self.atom(call(node.op, *map(self.term, args)))

    def _compound(self, node: Term) -> Form:
        """An atom, but for an `if` whose condition is settled. A binder's ends have values, and a root is a zero."""
        if node.op == "if" and (truth := self.domain.truth(node.parts[0])) is not None:
            return self.form(node.parts[1 if truth else 2])
        if node.op not in terms.BINDERS:
            return self.atom(node)
        ends = [end if end in terms.INFINITIES else self.term(self.form(end)) for end in node.parts[1:]]
        value = self.forms[node] = self.atom(terms.with_ends(node, *ends))
        if node.op == "root" and self._uses_equation(node.parts[0]):
            charge(len(self.forms) // 16)
            before = dict(self.forms)  # Those made here would not be reduced by the relation.
            zero, self.forms = self.form(opened(node, node)).top, before
            if not zero.is_constant():
                self.relate(zero)
        return self.quotient(*value)

    def _uses_equation(self, body: Term) -> bool:
        return all(map(_is_arithmetic, subterms(body)))

    def _is_whole(self, v: Form) -> bool:
        return is_integer(self.term(v), self.domain.integers)

    def _floor(self, u: Form, term: Term) -> Form:
        """floor(u), which is the term. Whole summands of u come out, and what is left may lie between two integers."""
        whole = self.constant(0)
        for multiple, piece in self.pieces(*u):
            if is_integer(self.term(piece), self.domain.integers):
                whole = self.add(whole, self.scale(piece, math.floor(multiple)))
        rest = call("floor", self.term(self.sub(u, whole)))
        for candidate, added in ((term, self.constant(0)), (rest, whole)):
            value = self.domain.enclose(candidate)
            if value.lo == value.hi and value.lo.is_finite():
                return self.add(added, self.constant(from_arb(value.lo)))
        return self.add(whole, self.atom(rest))

    def _lone_atom(self, p: Polynomial) -> Term:
        """The atom that the polynomial is, or else 1, which is in no table."""
        charge(len(self.atoms))
        return next((atom for atom, generator in self.atoms.items() if generator == p), ONE)

    def _unit(self, kind: str, piece: Term, multiple: Fraction) -> Fraction:
        """A unit of which `multiple` is a whole multiple, shared if possible with the piece's other multiples."""
        units = self.units.setdefault((kind, piece), [])
        for index, unit in enumerate(units):
            charge(5 + bit_length(multiple) * bit_length(unit) // 500_000)
            ratio = multiple / unit
            if max(abs(ratio.numerator), ratio.denominator) <= _MAX_MULTIPLE[kind]:
                if ratio.denominator == 1:
                    return unit
                units[index] = unit / ratio.denominator
                raise Restart
        units.append(Fraction(1, multiple.denominator) if kind == "root" else abs(multiple))
        return units[-1]

    def signs(self, p: Polynomial) -> int:
        """Signs of a polynomial, by intervals and from known terms that are the polynomial times a signed cofactor."""
        signs = self.domain.signs(self.polynomial_term(p))
        for term, known in self.learnt.items():
            if signs in (POSITIVE, NEGATIVE):
                break
            if all(node in self.forms or _is_arithmetic(node) for node in subterms(term)):
                form = self.form(term)
                cofactor, remainder = divided(form.top, p)
                if remainder.is_zero():
                    scale = self.domain.signs(self.polynomial_term(cofactor) * self.polynomial_term(form.bottom))
                    signs &= {POSITIVE: known, NEGATIVE: flipped(known)}.get(scale, ANY)
        return signs

    def _size(self, p: Polynomial) -> Term:
        """|p| as a term."""
        signs = self.signs(p)
        if signs & POSITIVE and signs & NEGATIVE:
            return call("abs", self.polynomial_term(p))
        return self.polynomial_term(-p if signs & NEGATIVE else p)

    def _magnitudes(self, a: Form) -> list[tuple[Polynomial, int]]:
        """Polynomials p and exponents n such that |a| is the product of the |p|^n. The form is not 0."""
        constant, factors = self.factors(a)
        for whole, side in ((abs(constant.numerator), 1), (constant.denominator, -1)):
            charge(min(whole.bit_length(), 2000))
            primes = fmpz(whole).factor_smooth(16) if whole.bit_length() < 2000 else [(whole, 1)]
            factors += [(self.ring.constant(prime), side * int(n)) for prime, n in primes]
        return factors

    def _absolute(self, term: Term, a: Form) -> Form:
        signs = self.domain.signs(term)
        if a.top.is_zero() or not signs & NEGATIVE or not signs & POSITIVE:
            return self.scale(a, -1 if signs & NEGATIVE else 1)
        return reduce(self.mul, (self._root(p, Fraction(n)) for p, n in self._magnitudes(a)), self.constant(1))

    def _root(self, p: Polynomial, q: Fraction) -> Form:
        """|p|^q, where p is not zero if q is negative."""
        atom = self._lone_atom(p)
        if atom in self.exps:
            return self._exp(self.scale(self.exps[atom], q))
        if atom in self.roots:
            return self._root(self.roots[atom][0], self.roots[atom][1] * q)
        if q < 0:
            return self.power(self._root(p, -q), -1)
        size = self._size(p)
        if size.op == "abs":
            self.roots[size], magnitude = (p, Fraction(1)), self.atom(size)
            charge(len(p) ** 2 // 4)
            self.relate(magnitude.top**2 - p**2)
        else:
            magnitude = Form(p if size is self.polynomial_term(p) else -p, self.unit)
        if q.denominator == 1:
            return self.power(magnitude, q.numerator)
        unit = self._unit("root", size, Fraction(1, q.denominator))
        atom = call("sqrt", size) if unit.denominator == 2 else size**unit
        self.roots[atom], root = (p, unit), self.atom(atom)
        if unit.denominator <= _MAX_MULTIPLE["root"]:
            self.relate(root.top**unit.denominator - magnitude.top)
        return self.mul(self.power(magnitude, math.floor(q)), self.power(root, int(q % 1 / unit)))

    def _real_power(self, base: Term, u: Form, v: Form) -> Form:
        q = v.rational
        if q is not None and max(abs(q.numerator), q.denominator) <= _MAX_MULTIPLE["root"]:
            if q.denominator == 1 or u.top.is_zero():
                return self.power(u, math.ceil(q))
            self.learnt[base] = self.learnt.get(base, ANY) & NONNEGATIVE
            factors = self._magnitudes(u)
            unsigned = [p for p, n in factors if n % 2 and self.signs(p) & POSITIVE and self.signs(p) & NEGATIVE]
            if len(unsigned) > 1:
                # Their product may have a sign that none of them has.
                factors = [(p, n - (p in unsigned)) for p, n in factors] + [(reduce(self.product, unsigned), 1)]
            return reduce(self.mul, (self._root(p, q * n) for p, n in factors), self.constant(1))
        if self.domain.signs(base) == POSITIVE and not u.top.is_zero():
            return self._exp(self.mul(v, self._log(u)))
        if u.top.is_zero() or not self._is_whole(v):
            return self.constant(0) if u.top.is_zero() else self.atom(self.term(u) ** self.term(v))
        constant, factors = self.factors(u)
        result = self.constant(1)
        for p, n in [(self.ring.constant(to_fmpq(constant)), 1), *factors]:
            if (signs := self.signs(p)) in (POSITIVE, NEGATIVE):
                size = self._exp(self.mul(v, self._log(Form(p, self.unit))))
                factor = size if signs == POSITIVE else self.mul(self.parity(v), size)
            else:
                factor = self.whole_power(p, v)
            result = self.mul(result, self.power(factor, n))
        return result

    def _log(self, a: Form) -> Form:
        """log |a| is the sum over a's factors, none of which is zero because a is not."""
        require(not a.top.is_zero(), "a logarithm's argument is zero")
        return reduce(self.add, (self.scale(self._log_factor(p), n) for p, n in self._magnitudes(a)), self.constant(0))

    def _log_factor(self, p: Polynomial) -> Form:
        atom = self._lone_atom(p)
        if atom in self.exps:
            return self.exps[atom]
        if atom in self.roots:
            return self.scale(self._log(Form(self.roots[atom][0], self.unit)), self.roots[atom][1])
        if atom in self.lamberts:
            return self.sub(self._log(self.lamberts[atom]), Form(p, self.unit))
        known = next((atom for atom, inner in self.logs.items() if inner == p), None) or call("log", self._size(p))
        self.logs[known] = p
        return self.atom(known)

    def _exp(self, a: Form) -> Form:
        result = self.constant(1)
        for multiple, piece in self.pieces(*a):
            atom = self._lone_atom(piece.top) if piece.bottom.is_one() else ONE
            small = max(abs(multiple.numerator), multiple.denominator) <= _MAX_MULTIPLE["exp"]
            if atom in self.logs and small:
                factor = self._root(self.logs[atom], multiple)
            elif atom in self.lamberts and small and multiple.denominator == 1 and not self.signs(piece.top) & NULL:
                factor = self.power(self.div(self.lamberts[atom], piece), multiple.numerator)
            else:
                unit = self._unit("exp", self.term(piece), multiple)
                atom = call("exp", times(num(unit), self.term(piece)))
                self.exps[atom] = self.scale(piece, unit)
                factor = self.power(self.atom(atom), int(multiple / unit))
            result = self.mul(result, factor)
        return result

    def _rotate(self, a: Rotation, b: Rotation) -> Rotation:
        cos = self.sub(self.mul(a[0], b[0]), self.mul(a[1], b[1]))
        return cos, self.add(self.mul(a[0], b[1]), self.mul(a[1], b[0]))

    def _rotations(self, angle: Form) -> Iterator[Rotation]:
        """Cosines and sines of angles that add up to the given one, modulo 2 pi."""
        half = Fraction(1, 2)
        for multiple, piece in self.pieces(*angle):
            term = self.term(piece)
            turns = self.term(self.div(self.scale(piece, multiple / 2), self.atom(PI))) if PI in self.atoms else None
            if turns is not None and is_integer(turns, self.domain.integers):
                continue
            if term is PI and (12 * multiple).denominator == 1:
                # n/12 = n/4 - n/6, and the sixths are left out when n/12 is itself a number of quarters.
                n = int(12 * multiple)
                quarters, sixths = (n // 3, 0) if n % 3 == 0 else (0, n // 2) if n % 2 == 0 else (n, -n)
                yield from [(self.constant(0), self.constant(1))] * (quarters // 2 % 4)
                if quarters % 2:
                    diagonal = self._root(self.ring.constant(2), -half)
                    yield diagonal, diagonal
                if sixths:
                    sixth = self.scale(self._root(self.ring.constant(3), half), half), self.constant(half)
                    yield from [sixth] * (sixths % 12)
                continue
            if term in self.angles and multiple.denominator == 1 and abs(multiple) <= _MAX_MULTIPLE["cos"]:
                # The cosine of atan(u) is (1 + u^2)^(-1/2), and that of asin(u) is (1 - u^2)^(1/2).
                u, unit, way = self.angles[term], Fraction(1), 1 if term.op == "atan" else -1
                square = self._plus(self.scale(self.mul(u, u), way), 1)
                cos = self._real_power(self.term(square), square, self.constant(-way * half))
                sin = self.mul(u, cos) if term.op == "atan" else u
            else:
                unit = self._unit("cos", term, multiple)
                cos, sin = (self.atom(call(name, times(num(unit), term))) for name in ("cos", "sin"))
                self.relate(sin.top**2 + cos.top**2 - 1)
            yield from [(cos, self.scale(sin, 1 if multiple > 0 else -1))] * int(abs(multiple) / unit)

    def _atan(self, u: Form, signs: int) -> Form:
        """atan is odd, is known where u^2 is 0, 1/3, 1 or 3, and for a signed u is the complement of atan(1/u)."""
        if u.top.leading_coefficient() < 0:
            return self.scale(self._atan(self.scale(u, -1), flipped(signs)), -1)
        thirds = None if self.term(u).variables else self.scale(self.mul(u, u), 3).rational
        if thirds in (0, 1, 3, 9) and not self.domain.signs(self.term(u)) & NEGATIVE:
            return self.scale(self.atom(PI), Fraction({0: 0, 1: 2, 3: 3, 9: 4}[int(thirds or 0)], 12))
        origin = [to_fmpq(0)] * len(self.generators)
        pole_at_origin = u.bottom(*origin) == 0 and u.top(*origin) != 0
        if signs in (POSITIVE, NEGATIVE) and (pole_at_origin or (u.rational or 0) > 1):
            right_angle = self.scale(self.atom(PI), Fraction(1 if signs == POSITIVE else -1, 2))
            return self.sub(right_angle, self._atan(self.power(u, -1), ANY))
        self.angles[atom := call("atan", self.term(u))] = u
        return self.atom(atom)

    def _asin(self, u: Form) -> Form:
        """asin is odd, and is 0, 1/6, 1/4, 1/3 and 1/2 of pi where the square of u >= 0 is 0, 1/4, ..., 1."""
        if u.top.leading_coefficient() < 0:
            return self.scale(self._asin(self.scale(u, -1)), -1)
        quarters = self.scale(self.mul(u, u), 4).rational
        if quarters in range(5) and not self.domain.signs(self.term(u)) & NEGATIVE:
            return self.scale(self.atom(PI), Fraction((0, 2, 3, 4, 6)[int(quarters or 0)], 12))
        self.angles[atom := call("asin", self.term(u))] = u
        return self.atom(atom)

    def _erf(self, u: Form) -> Form:
        """erf is odd. The atom is erfc, which intervals still see far out in the tail."""
        if u.top.is_zero() or u.top.leading_coefficient() < 0:
            return u if u.top.is_zero() else self.scale(self._erf(self.scale(u, -1)), -1)
        return self.sub(self.constant(1), self.atom(call("erfc", self.term(u))))

    def _lambert(self, node: Term, u: Form) -> Form:
        """W(t e^t) is t if t is on the branch. The t tried is the sum of the exponents among u's factors."""
        factors = [] if u.top.is_zero() else [(self._lone_atom(p), n) for p, n in self.factors(u)[1]]
        t = reduce(self.add, (self.scale(self.exps[a], n) for a, n in factors if a in self.exps), self.constant(0))
        wrong_side = NEGATIVE if node.op == "W" else POSITIVE
        if self.mul(t, self._exp(t)) == u and not self.domain.signs(self.term(self._plus(t, 1))) & wrong_side:
            return t
        self.lamberts[atom := call(node.op, self.term(u))] = u
        return self.atom(atom)


def normal_forms(domain: Domain, *given: Term, kind: type[Normaliser] = Normaliser) -> tuple[Normaliser, list[Form]]:
    """The forms of terms over one set of atoms."""
    units: dict[tuple[str, Term], list[Fraction]] = {}
    capacity = 8
    for _ in range(MAX_RESTARTS):
        field = kind(domain, capacity, units)
        try:
            forms = [field.form(term) for term in given]
            if not field.outdated:
                return field, forms
        except Restart:
            capacity = min(MAX_ATOMS, capacity * 2) if len(field.atoms) == capacity else capacity
        except RecursionError:
            raise Unchecked("the normal form is nested past the limit of Python's stack") from None
    raise Unchecked(f"the normal form is past the limit of {MAX_ATOMS} atoms")


def equal(domain: Domain, a: Term, b: Term) -> bool:
    """True only if two terms, both defined on the domain, agree on it."""
    return a is b or normal_forms(domain, a - b)[1][0].top.is_zero()
