"""Every regular expression of a package, with the methods that it is used with.

A pattern is worked out from the expression that is given to `re`. Its names are looked up in the
module, or followed to the loop, the assignment or the callers that give them their values.
"""

import ast
import gc
import re
import sys
from collections import defaultdict
from contextlib import suppress
from importlib import import_module
from itertools import product
from pathlib import Path
from typing import NamedTuple

from optform.syntax.grammar import Grammar

# The functions of `re`, each with the place of its flags among its arguments.
FLAGS_AT = {
    "compile": 1,
    **dict.fromkeys(["match", "fullmatch", "search", "finditer", "findall"], 2),
    "split": 3,
    **dict.fromkeys(["sub", "subn"], 4),
}
FUNCTIONS = (ast.FunctionDef, ast.AsyncFunctionDef, ast.Lambda)
DEEPEST = 8
MOST_INSTANCES = 30  # earlier tests may have left thousands behind
# An expression is only evaluated if it calls nothing else, so that it has no effect.
HARMLESS = {
    "items",
    "keys",
    "values",
    "get",
    "join",
    "format",
    "replace",
    "split",
    "lower",
    "upper",
}
HARMLESS |= {"zip", "enumerate", "sorted", "map", "chr", "range", "compile", "escape", "encode"}


class Use(NamedTuple):
    pattern: str | bytes
    flags: int
    method: str  # `match`, `fullmatch`, or `finditer` for all that scan


class Package:
    """`uses` has a place for each use, and `unknown` the places where no pattern could be worked out."""

    def __init__(self, package):
        self.uses, self.unknown = {}, []
        self._calls, self._loads, self._functions = (defaultdict(list) for _ in range(3))
        self._bindings = defaultdict(list)
        root = Path(package.__file__).parent
        for path in sorted(root.rglob("*.py")):
            self._index(path, path.relative_to(root.parent))
        self._objects = defaultdict(list)
        for found in gc.get_objects():
            self._objects[type(found)].append(found)
        for name in FLAGS_AT:
            for call in self._calls[name]:
                if self._is_of_re(call):
                    self._add(call, name)
        for grammar in self._instances(Grammar):
            for terminal, pattern in grammar.tables.patterns.items():
                self.uses.setdefault(Use(pattern, 0, "match"), f"{grammar.name}.lark: {terminal}")

    def _index(self, path, relative):
        text = path.read_text("utf-8")
        module = ".".join(relative.with_suffix("").parts).removesuffix(".__init__")
        if re.search(r"(?m)^ *(?:from re import|import re as)", text):
            self.unknown.append(f"{relative}: write `import re`")
        tree = ast.parse(text)
        tree.parent, tree.scope = None, tree
        nodes = [tree]
        for node in nodes:
            node.module, node.path = module, relative
            inner = node if isinstance(node, FUNCTIONS) else node.scope
            for child in ast.iter_child_nodes(node):
                if isinstance(child, ast.expr_context):
                    continue
                nodes.append(child)
                child.parent, child.scope = node, inner
            if isinstance(node, ast.Call):
                self._calls[last_name(node.func)].append(node)
            elif isinstance(node, ast.FunctionDef):
                self._functions[node.name].append(node)
            elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
                self._bindings[node.scope, node.id].append(node)
            elif isinstance(node, ast.Name | ast.Attribute) and isinstance(node.ctx, ast.Load):
                self._loads[last_name(node)].append(node)
        if not module.endswith("__main__"):
            with suppress(ImportError):  # an optional part; if it has a pattern, that fails later
                import_module(module)

    def _is_of_re(self, call):
        return isinstance(call.func, ast.Attribute) and ast.unparse(call.func.value) == "re"

    def _instances(self, kind):
        return [x for own, found in self._objects.items() if issubclass(own, kind) for x in found]

    def _add(self, call, function):
        place = f"{call.path}:{call.lineno}"
        given = argument(call, FLAGS_AT[function], "flags")
        flags = self._values(given, 0) if given else [0]
        patterns = self._values(argument(call, 0, "pattern"), 0)
        patterns = [getattr(pattern, "pattern", pattern) for pattern in patterns]
        patterns = [pattern for pattern in patterns if isinstance(pattern, str | bytes)]
        if not (patterns and flags):
            self.unknown.append(f"{place}: {ast.unparse(call)}")
        methods = self._methods(call, set()) if function == "compile" else {function}
        # Where nothing shows how a pattern is used, it has to bear the most demanding use.
        for pattern, flag, method in product(patterns, flags, methods or {"search"}):
            way = method if method in ("match", "fullmatch") else "finditer"
            self.uses.setdefault(Use(pattern, int(flag), way), place)

    def _values(self, node, depth):
        """All that an expression may be."""
        if depth > DEEPEST:
            return []
        if isinstance(node, ast.Call) and ast.unparse(node.func) == "re.escape":
            return ["word"]
        if isinstance(node, ast.Starred):
            return [item for items in self._values(node.value, depth) for item in items]
        if isinstance(node, ast.IfExp):
            return self._values(node.body, depth) + self._values(node.orelse, depth)
        if any(
            isinstance(n, ast.Call) and last_name(n.func) not in HARMLESS for n in ast.walk(node)
        ):
            return self._values_without_input(node, depth)
        names = [n for n in ast.walk(node) if isinstance(n, ast.Name)]
        inner = {n.id for n in names if isinstance(n.ctx, ast.Store)}
        scopes = {n.id: self._scope_of(n) for n in names if n.id not in inner}
        local = {n: distinct(self._local_values(s, n, depth + 1)) for n, s in scopes.items() if s}
        code = compile(ast.Expression(node), "<pattern>", "eval")
        namespace, values = vars(import_module(node.module)), []
        for chosen in product(*local.values()):
            try:
                values.append(eval(code, namespace | dict(zip(local, chosen, strict=True))))
            except (AttributeError, LookupError, NameError, TypeError):
                continue
        return values or self._values_without_input(node, depth)

    def _values_without_input(self, node, depth):
        """What an expression may be if a part of it is only known once there is a file."""
        if isinstance(node, ast.JoinedStr):
            parts = (p.value if isinstance(p, ast.FormattedValue) else p for p in node.values)
            choices = (self._values(part, depth) or ["word"] for part in parts)
            return ["".join(map(str, chosen)) for chosen in product(*choices)]
        if isinstance(node, ast.Subscript) and last_name(node.value) == "patterns":
            tables = [grammar.tables.patterns for grammar in self._instances(Grammar)]
            if isinstance(node.slice, ast.Constant):
                readers = (g for g in self._instances(Grammar) if f".{g.name}." in node.module)
                tables = [grammar.tables.patterns for grammar in readers] or tables
                return [table[node.slice.value] for table in tables if node.slice.value in table]
            return [pattern for table in tables for pattern in table.values()]
        if isinstance(node, ast.Subscript):
            tables = self._values(node.value, depth + 1)
            return [v for t in tables for v in (t.values() if isinstance(t, dict) else t)]
        if isinstance(node, ast.Call) and last_name(node.func) == "get":
            lookup = ast.Subscript(node.func.value, node.args[0], module=node.module)
            return self._values_without_input(lookup, depth)
        if isinstance(node, ast.Call) and last_name(node.func) == "join":
            parts = self._values(getattr(node.args[0], "elt", node.args[0]), depth + 1)
            glues = self._values(node.func.value, depth + 1)
            return [glue.join(map(str, parts)) for glue in glues if parts]
        if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add):
            sides = (self._values(side, depth + 1) for side in (node.left, node.right))
            return [left + right for left, right in product(*sides)]
        return []

    def _scope_of(self, name):
        """The function, or the module with a comprehension, in which a name is local."""
        scope = name.scope
        while isinstance(scope, FUNCTIONS):
            if self._bindings[scope, name.id] or name.id in parameters(scope):
                return scope
            scope = scope.scope
        is_global = name.id in vars(import_module(name.module))
        return scope if self._bindings[scope, name.id] and not is_global else None

    def _local_values(self, scope, name, depth):
        values = [v for target in self._bindings[scope, name] for v in self._bound(target, depth)]
        if not isinstance(scope, ast.FunctionDef) or name not in parameters(scope):
            return values
        if name == "self":
            kind = getattr(import_module(scope.module), scope.parent.name)
            return self._instances(kind)[:MOST_INSTANCES]
        for call in self._calls[scope.name]:
            given = argument(call, passed(scope).index(name), name)
            if given and self._may_call(call, scope):
                values += self._values(given, depth + 2)
        return values

    def _may_call(self, call, function):
        if call.module not in sys.modules:
            return False
        if call.module == function.module or isinstance(call.func, ast.Attribute):
            return True
        found = vars(import_module(call.module)).get(function.name)
        return getattr(found, "__module__", None) == function.module

    def _bound(self, target, depth):
        """The values that an assignment or a loop gives to a name."""
        parent = target.parent
        if isinstance(parent, ast.Tuple):
            place = parent.elts.index(target)
            if isinstance(whole := getattr(parent.parent, "value", None), ast.Tuple):
                return self._values(whole.elts[place], depth)
            return [list(value)[place] for value in self._bound(parent, depth)]
        if isinstance(parent, ast.For | ast.comprehension):
            return [item for items in self._values(parent.iter, depth) for item in items]
        if isinstance(parent, ast.Starred):
            return []
        return self._values(parent.value, depth) if getattr(parent, "value", None) else []

    def _methods(self, node, seen):
        """The methods that are called on a compiled pattern, wherever it goes from this expression."""
        waiting, found = [node], set()
        for current in waiting:
            if current not in seen:
                seen.add(current)
                found.add(getattr(current.parent, "attr", None))
                waiting += self._onward(current)
        return found & FLAGS_AT.keys()

    def _onward(self, node):
        parent = node.parent
        if isinstance(parent, ast.Attribute):  # perhaps of a table of patterns
            onward = [parent.parent] if parent.attr in ("get", "items", "values") else []
        elif isinstance(parent, ast.Assign | ast.AnnAssign | ast.NamedExpr):
            target = parent.targets[0] if isinstance(parent, ast.Assign) else parent.target
            onward = self._readers(target)
        elif isinstance(parent, ast.For | ast.comprehension):
            onward = self._readers(parent.target)
        elif isinstance(parent, ast.Tuple) and isinstance(parent.parent, ast.Assign):
            target = parent.parent.targets[0]
            if isinstance(target, ast.Tuple):
                target = target.elts[parent.elts.index(node)]
            onward = self._readers(target)
        elif isinstance(parent, ast.Call) and node in parent.args:
            onward = self._receivers(parent, parent.args.index(node))
        elif isinstance(parent, ast.Return):
            onward = self._calls[parent.scope.name]
        elif isinstance(parent, ast.IfExp | ast.Tuple | ast.List | ast.Dict | ast.Subscript):
            onward = [parent]
        else:
            onward = []
        return onward

    def _readers(self, target):
        """Where the names are read that a target binds."""
        if isinstance(target, ast.Tuple):
            return [load for part in target.elts for load in self._readers(part)]
        loads = self._loads[last_name(target)]
        if isinstance(target, ast.Name) and isinstance(target.scope, FUNCTIONS):
            return self._local_readers(target.scope, target.id)
        is_private = last_name(target).startswith("_")
        return [load for load in loads if load.module == target.module or not is_private]

    def _local_readers(self, scope, name):
        inside = (
            node for node in ast.walk(scope) if isinstance(node, ast.Name) and node.id == name
        )
        return [node for node in inside if isinstance(node.ctx, ast.Load)]

    def _receivers(self, call, place):
        """Where the functions that a call may mean read this argument."""
        functions = (f for f in self._functions[last_name(call.func)] if place < len(passed(f)))
        return [load for f in functions for load in self._local_readers(f, passed(f)[place])]


def distinct(values):
    return list({v if isinstance(v, str | int) else (id(v),): v for v in values}.values())


def last_name(node):
    return getattr(node, "id", None) or getattr(node, "attr", "")


def parameters(function):
    given = function.args
    return [parameter.arg for parameter in (*given.posonlyargs, *given.args, *given.kwonlyargs)]


def passed(function):
    return [name for name in parameters(function) if name != "self"]


def argument(call, place, name):
    if place < len(call.args):
        return call.args[place]
    return next((keyword.value for keyword in call.keywords if keyword.arg == name), None)
