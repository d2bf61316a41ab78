"""Expressions and claims, by recursive descent. Nothing is executed, and nothing is guessed."""

from collections.abc import Iterable
from functools import partial, reduce

from certify.kernel.errors import InputError
from certify.kernel.functions import FUNCTIONS
from certify.kernel.reader import MAX_RELATIONS
from certify.kernel.statements import Statement, gap
from certify.kernel.terms import (
    BINDERS,
    FORMULAS,
    INFINITIES,
    INFINITY,
    MAX_FOLDED_BITS,
    MINUS_INFINITY,
    RELATIONS,
    WAYS,
    Term,
    call,
    compound,
    num,
    var,
)
from certify.language.binders import binder
from certify.language.cursor import MAX_SIZE, Cursor
from certify.language.derivatives import differentiated
from certify.language.names import BUILT_IN, DERIVED, NOT_VARIABLES, RESERVED, WORDS, Definition, Macros, instead_of
from certify.language.numbers import exact
from certify.language.tokens import Token

_CLOSERS = {"(": ")", "{": "}", "[": "]"}
_OF_FACTORIALS = ("!", "factorial", "gamma", "prod", "binomial")


def stating(formula: Term) -> Statement:
    return Statement(formula.parts, (formula.op,)) if formula.op in RELATIONS else Statement((formula,), ())


class Grammar(Cursor):
    def __init__(self, text: str, macros: Macros | None, declared: Iterable[str] | None = None) -> None:
        super().__init__(text)
        self.macros = {**BUILT_IN, **(macros or {})}
        self.declared = None if declared is None else set(declared)
        self.in_series = False
        self.hidden: frozenset[str] = frozenset()  # Bound here, though outside they have a meaning of their own.

    def is_word(self, token: Token) -> bool:
        """Whether it has the language's meaning, and not that of a range or a definition. γ is never the function."""
        name = token.text
        is_taken = name in self.macros or name in (self.declared or ())
        return name in WORDS and not is_taken and self.text[token.start].isascii()

    def side(self) -> Term:
        """An expression, or an infinity."""
        start, sign = self.index, self.accept("-", "+")
        if self.accept("inf"):
            return MINUS_INFINITY if sign == "-" else INFINITY
        self.index = start
        return self.sum()

    def chain(self, first: Term) -> Statement:
        sides, relations = [first], []
        while relation := self.accept(*RELATIONS):
            token = self.tokens[self.index - 1]
            self.require_no_factorial(token)
            relations.append(relation)
            self.limit(len(relations), MAX_RELATIONS, "the chain", "relations")
            sides.append(self.side())
            self.limit(sum(side.size for side in sides), MAX_SIZE, "written out, the claim", "symbols")
            if sides[-2] in INFINITIES and sides[-1].op == "limit" and len(sides) == 2:
                sides.reverse()
            left, right = map(self.number, sides[-2:])
            with self.blaming(token):
                gap(left, relation, right)
        if "!=" in relations and len(relations) > 1:
            raise self.error("a chain with != has several readings; join its links by 'and'")
        if not relations and first.op not in FORMULAS:
            raise self.error("a claim needs one of < <= > >= = !=")
        return Statement(tuple(sides), tuple(relations))

    def require_no_factorial(self, relation: Token) -> None:
        """x!=1 is an inequality, but 3!=6, n!= 6 and n!=n*(n-1)! may be meant as equations."""
        before = self.tokens[self.index - 2]
        if self.text[relation.start] == "!" and before.end == relation.start:
            is_number = before.kind == "number" and self.next.text != "0"
            if is_number or relation.end < self.next.start or any(t.text in _OF_FACTORIALS for t in self.tokens):
                raise self.error("this is ambiguous; write 'n! = m' or 'n != m', with the spaces", relation)

    def claim(self, first: Term) -> Statement:
        """Chains joined by `and` and `or`, from their first side on."""
        groups = [[self.chain(first)]]
        while word := self.accept("and", "or"):
            groups += [[]] * (word == "or")
            groups[-1].append(self.chain(self.side()))
        if len(groups) == len(groups[0]) == 1 and groups[0][0].relations:
            return groups[0][0]
        options = (reduce(partial(compound, "and"), (chain.formula for chain in group)) for group in groups)
        return stating(self.made(reduce(partial(compound, "or"), options)))

    def sum(self) -> Term:
        term = self.product()
        while sign := self.accept("+", "-"):
            term = self.made(call("add" if sign == "+" else "sub", term, self.product()))
        return term

    def juxtaposed(self) -> bool:
        word = self.next.text
        return word in ("(", "√") or (self.next.kind == "name" and word != "in" and not self.is_connective(self.next))

    def is_connective(self, token: Token) -> bool:
        return token.text in ("and", "or") and self.is_word(token)

    def product(self) -> Term:
        first = self.next.start
        term = self.signed()
        while (symbol := self.accept("*", "/")) or self.juxtaposed():
            operand = self.next.start
            term = self.made(call("div" if symbol == "/" else "mul", term, self.signed()))
            if symbol == "/" and self.juxtaposed():
                raise self.ambiguous(first, operand)
        return term

    def ambiguous(self, first: int, operand: int) -> InputError:
        """Refuse 1/2x and e^2x, and give both readings."""
        token = self.next
        self.signed()
        head, middle = self.text[first:operand], self.text[operand : token.start].strip()
        tail = self.text[token.start : self.next.start].strip()
        return self.error(f"this is ambiguous; write ({head}{middle})*{tail} or {head}({middle}*{tail})", token)

    def signed(self) -> Term:
        with self.nested():
            sign = self.accept("-", "+")
            return self.power() if not sign else -self.number(self.signed()) if sign == "-" else self.signed()

    def power(self) -> Term:
        first, base = self.next.start, self.atom()
        if self.accept("!"):
            base = self.made(call("factorial", base))
            if self.next.text == "!":
                raise self.error("there is no double factorial; write (n!)! or a product")
        token = self.next
        if token.kind == "power":
            self.index += 1
            exponent = num(exact(token.text))
        elif self.accept("^"):
            operand, exponent = self.next.start, self.signed()
            last = self.tokens[self.index - 1]
            if last.text == "!":
                raise self.error("this is ambiguous; write a^(n!) or (a^n)!", last)
            if self.juxtaposed() and last.end == self.next.start and last.text not in (")", "}"):
                raise self.ambiguous(first, operand)
        else:
            return base
        if base.op == exponent.op == "num" and base.value:
            size = abs(base.value.numerator.bit_length() - base.value.denominator.bit_length())
            self.limit(size * abs(exponent.value), MAX_FOLDED_BITS, "this power", "bits")
        return self.made(base**exponent)

    def atom(self) -> Term:
        token = self.next
        if token.kind == "number":
            self.index += 1
            value = exact(token.text)
            if token.text.endswith("%") and self.juxtaposed():
                raise self.error("% means percent; write a*b for a product, or a - b*floor(a/b) for a remainder", token)
            return self.made(num(value))
        if token.kind == "name":
            self.index += 1
            return self.made(self.named(token))
        if self.accept("√"):
            if self.next.text == "√":
                raise self.error("write √(...) or sqrt(...)")
            bracketed, root = self.next.text == "(", self.made(call("sqrt", self.atom()))
            if not bracketed and (self.juxtaposed() or self.next.text in ("^", "!") or self.next.kind == "power"):
                raise self.error("it is unclear where this root ends; write sqrt(...)", token)
            return root
        if opener := self.accept("(", "{", "[", "|"):
            term = self.sum()
            if opener == "(" and self.next.text in FORMULAS:
                with self.nested():
                    term = self.claim(term).formula
            self.expect(_CLOSERS.get(opener, "|"), advice=f"; the {opener!r} at column {token.start + 1} is still open")
            return self.made(call("abs", term)) if opener == "|" else term
        found = repr(token.text) if token.text else "the end"
        raise self.error(f"expected a number, a name or '(', found {found}")

    def named(self, token: Token) -> Term:
        name, macro = token.text, self.macros.get(token.text)
        if isinstance(macro, Term):
            if macro is not var(name):
                self.require_no_capture(token, macro.variables)
            return macro
        if macro is not None and not macro.takes_arguments:
            return macro.apply()
        if self.is_word(token) and self.next.text == "(" and not self.is_connective(token):
            if name in BINDERS or name == "if":
                with self.nested():
                    return self.binder(token) if name in BINDERS else self.cases()
            macro = DERIVED.get(name)
        elif macro is None and name not in RESERVED:
            return self.variable(token)
        self.expect("(", advice=f"; write {name}(x), and {name}(x)^2 for its square")
        args = [self.sum()]
        while self.accept(","):
            args.append(self.sum())
        self.expect(")", advice=f"; {name}( at column {token.start + 1} is still open")
        if macro is not None:
            return self.expanded(token, macro, args)
        if name in ("min", "max") and len(args) >= 2:
            return reduce(lambda a, b: self.made(call(name, a, b)), args)
        if len(args) != FUNCTIONS[name].arity:
            advice = "; for base b write log(x)/log(b)" if name == "log" else ""
            wanted = "one argument" if FUNCTIONS[name].arity == 1 else "two or more" if name in RESERVED else "two"
            raise self.error(f"{name} takes {wanted}{advice}", token)
        return call(name, *args)

    def expanded(self, token: Token, definition: Definition, args: list[Term]) -> Term:
        self.require_no_capture(token, definition.free)
        try:
            term = definition.apply(*map(self.number, args))
        except TypeError:
            raise self.error(f"{token.text} does not take {len(args)} arguments", token) from None
        return term if definition.waits else differentiated(term, self.in_series)

    def require_no_capture(self, token: Token, brought: frozenset[str]) -> None:
        if both := sorted(brought & self.hidden):
            raise self.error(
                f"{token.text} is defined with {both[0]}, which is bound here and has a meaning outside too; bind "
                f"another letter or, if it is to move, define f({both[0]}) with it and write that",
                token,
            )

    def cases(self) -> Term:
        self.expect("(")
        parts = [self.claim(self.side()).formula]
        for _ in range(2):
            self.expect(",", advice="; write if(condition, a, b)")
            parts.append(self.number(self.sum()))
        self.expect(")", advice="; write if(condition, a, b)")
        return compound("if", *parts)

    def second_argument(self) -> Token:
        depth = 0
        for index in range(self.index, len(self.tokens) - 1):
            text = self.tokens[index].text
            depth += (text in _CLOSERS) - (text in _CLOSERS.values())
            if depth < 0 or (depth == 0 and text == ","):
                return self.tokens[index + (text == ",")]
        return self.tokens[-1]

    def binder(self, token: Token) -> Term:
        """In the body its variable hides a range or a definition of the same name."""
        op = token.text
        advice = f"; write {op}(f, {'x, a' if op == 'limit' else 'k, a, b' if op in ('sum', 'prod') else 'x, a, b'})"
        self.expect("(")
        own, outside = self.second_argument(), (self.macros, self.in_series, self.hidden)
        if own.kind != "name" or own.text in NOT_VARIABLES:
            raise self.error(f"{op} needs a variable as its second argument{advice}", own)
        if own.text in self.macros or own.text in (self.declared or ()):
            self.hidden |= {own.text}
        self.macros, self.in_series = {**self.macros, own.text: var(own.text)}, self.in_series or op in ("sum", "prod")
        body = self.number(self.sum())
        self.macros, self.in_series, self.hidden = outside
        self.expect(",", advice=advice)
        self.index += 1
        ends = []
        for _ in range(1 if op == "limit" else 2):
            self.expect(",", advice=advice)
            ends.append(self.number(self.side()))
        way = self.expect(*WAYS) if op == "limit" and self.accept(",") else ""
        self.expect(")", advice=advice)
        with self.blaming(token):
            return binder(op, body, own.text, *ends, way=way)

    def variable(self, token: Token) -> Term:
        name = token.text
        if name in ("inf", "in"):
            raise self.error(f"{name!r} belongs in a range, such as 'x in [0, inf)', or alone as an end", token)
        if self.declared is None or name in self.declared:
            return var(name)
        if self.next.text == "(" and len(name) > 1:
            raise self.error(f"unknown function {name!r}; {instead_of(name.lower())}", token)
        product = f", or write {'*'.join(name)} for the product" if self.declared.issuperset(name) else ""
        raise self.error(f"{name} has no range; give one first, such as '{name} in [0, 1]'{product}", token)
