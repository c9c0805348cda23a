"""Every small fault that a fixed set of operators can put into a source file."""

import ast
import copy
import hashlib
from collections import Counter
from dataclasses import dataclass, field

_OPERATORS = {
    ast.Lt: [ast.LtE, ast.GtE],
    ast.LtE: [ast.Lt, ast.Gt],
    ast.Gt: [ast.GtE, ast.LtE],
    ast.GtE: [ast.Gt, ast.Lt],
    ast.Eq: [ast.NotEq],
    ast.NotEq: [ast.Eq],
    ast.Is: [ast.IsNot],
    ast.IsNot: [ast.Is],
    ast.In: [ast.NotIn],
    ast.NotIn: [ast.In],
    ast.Add: [ast.Sub],
    ast.Sub: [ast.Add],
    ast.Mult: [ast.Add],
    ast.Div: [ast.Mult],
    ast.FloorDiv: [ast.Mult],
    ast.Mod: [ast.FloorDiv],
    ast.Pow: [ast.Mult],
    ast.BitAnd: [ast.BitOr],
    ast.BitOr: [ast.BitAnd],
    ast.LShift: [ast.RShift],
    ast.RShift: [ast.LShift],
    ast.And: [ast.Or],
    ast.Or: [ast.And],
}
_PAIRS = [
    ("min", "max"),
    ("any", "all"),
    ("floor", "ceil"),
    ("lower", "upper"),
    ("low", "high"),
    ("ZERO", "ONE"),
    ("bisect_left", "bisect_right"),
]
_OPPOSITES = dict(_PAIRS) | {second: first for first, second in _PAIRS}


@dataclass(frozen=True)
class Mutant:
    """Line numbers are no part of its identity. `occurrence` tells equal changes in one function apart."""

    file: str
    function: str
    before: str
    after: str
    occurrence: int = 1
    line: int = field(default=0, compare=False)
    # The fields and list positions that lead from the module to the node, and what replaces that node.
    route: tuple = field(default=(), compare=False, repr=False)
    replacement: ast.AST | None = field(default=None, compare=False, repr=False)

    def __str__(self):
        nth = f" (occurrence {self.occurrence})" if self.occurrence > 1 else ""
        return f"{self.file}:{self.line} {self.function}{nth}\n  - {self.before}\n  + {self.after}"


def mutants_of(file, source):
    seen = Counter()
    for node, route, function in _walk(ast.parse(source), (), ""):
        for replacement in _replacements(node):
            change = (function or "<module>", ast.unparse(node), ast.unparse(replacement))
            seen[change] += 1
            yield Mutant(file, *change, seen[change], node.lineno, route, replacement)


def sample(mutants, seed, count):
    """The first by a seeded hash, so that an edit to the code leaves the rest of the sample in place."""

    def rank(m):
        return hashlib.sha256(
            repr((seed, m.file, m.function, m.before, m.after, m.occurrence)).encode()
        ).digest()

    return sorted(mutants, key=rank)[:count]


def rewritten(source, changes):
    """The syntax tree after each (route, function from the old node to the new), innermost first."""
    tree = ast.parse(source)
    for route, change in sorted(changes, key=lambda pair: -len(pair[0])):
        holder = tree
        for step in route[:-1]:
            holder = holder[step] if isinstance(step, int) else getattr(holder, step)
        last = route[-1]
        if isinstance(last, int):
            holder[last] = change(holder[last])
        else:
            setattr(holder, last, change(getattr(holder, last)))
    for node in ast.walk(tree):
        if "lineno" in node._attributes and not hasattr(node, "lineno"):
            node.lineno = node.end_lineno = 1
            node.col_offset = node.end_col_offset = 0
    return tree


def _walk(node, route, function):
    """Leaves out what never runs: annotations, aliases of types, decorators and overloads."""
    if isinstance(node, ast.FunctionDef | ast.ClassDef):
        if any(ast.unparse(decorator) == "overload" for decorator in node.decorator_list):
            return
        function = f"{function}.{node.name}".lstrip(".")
    if isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING":
        return
    yield node, route, function
    for name, value in ast.iter_fields(node):
        if name in ("annotation", "returns", "decorator_list", "pattern"):
            continue
        if isinstance(value, ast.AST):
            yield from _walk(value, (*route, name), function)
        elif isinstance(value, list):
            for position, child in enumerate(value):
                if isinstance(child, ast.AST):
                    yield from _walk(child, (*route, name, position), function)


def _replacements(node):
    def edited(**fields):
        twin = copy.copy(node)
        vars(twin).update(fields)
        return twin

    match node:
        case ast.Compare(ops=ops):
            for at, op in enumerate(ops):
                yield from (edited(ops=[*ops[:at], new(), *ops[at + 1 :]]) for new in _OPERATORS[type(op)])
        case ast.BinOp(op=op) | ast.BoolOp(op=op) | ast.AugAssign(op=op):
            yield from (edited(op=new()) for new in _OPERATORS.get(type(op), []))
        case ast.UnaryOp(operand=operand):
            yield operand
        case ast.Constant(value=bool(value)):
            yield edited(value=not value)
        case ast.Constant(value=int(value) | float(value)):
            yield from (edited(value=value + 1), edited(value=value - 1))
        case ast.Name(id=name, ctx=ast.Load()) if name in _OPPOSITES:
            yield edited(id=_OPPOSITES[name])
        case ast.Attribute(attr=name, ctx=ast.Load()) if name in _OPPOSITES:
            yield edited(attr=_OPPOSITES[name])
        case ast.IfExp(body=body, orelse=orelse):
            yield from (body, orelse)
        case ast.Break():
            yield ast.Continue()
    match node:
        case ast.BoolOp(values=values):
            for at in range(len(values)):
                rest = values[:at] + values[at + 1 :]
                yield edited(values=rest) if len(rest) > 1 else rest[0]
        case ast.BinOp(op=ast.Add() | ast.Sub() | ast.Mult(), left=left):
            yield left
        case ast.Expr(value=ast.Constant()):
            pass
        case ast.Expr() | ast.AugAssign() | ast.Raise() | ast.Continue() | ast.Break():
            yield ast.Pass()
        case ast.Assign(targets=[ast.Attribute() | ast.Subscript()]):
            yield ast.Pass()
