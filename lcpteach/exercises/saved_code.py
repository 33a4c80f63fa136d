"""Rebuild a function from a saved notebook, running only the statements that it depends on."""

import ast
import json
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from symtable import SymbolTable, symtable
from typing import Any, NamedTuple

from lcpteach.exercises.grading import time_limit

MAGIC_LINE = re.compile(r"^([ \t]*)[%!].*$", re.MULTILINE)


class Statement(NamedTuple):
    """A top-level statement, with the global names that it binds or alters, and those it reads."""

    source: str
    binds: set[str]
    reads: set[str]


def saved_versions(notebook: Path, name: str, given: dict[str, Any]) -> list[Any]:
    """Return each value that a notebook gives to `name`, the last first.

    The names in `given` stand in for whatever the notebook binds them to. A statement that fails
    or runs too long is skipped, and a file that cannot be read has no versions.
    """
    namespace = {"__name__": "__notebook__"} | given
    versions = []
    for statement in _needed(list(_statements(notebook)), name, set(given)):
        with suppress(Exception, SystemExit), time_limit():
            exec(compile(statement.source, notebook.name, "exec"), namespace)
            namespace |= given
            if name in statement.binds and name in namespace:
                versions.append(namespace[name])
    return versions[::-1]


def _needed(statements: list[Statement], name: str, given: set[str]) -> list[Statement]:
    """The statements that bind `name`, or a name that those read, and so on."""
    names = {name, "*"}
    while True:
        chosen = [statement for statement in statements if statement.binds & names]
        more = {read for statement in chosen for read in statement.reads} - names - given
        if not more:
            return chosen
        names |= more


def _statements(notebook: Path) -> Iterator[Statement]:
    try:
        cells = json.loads(notebook.read_text(encoding="utf-8-sig"))["cells"]
        sources = ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"]
    except (OSError, ValueError, KeyError, TypeError):
        return
    for source in sources:
        for node in _parse(source):
            with suppress(SyntaxError):
                yield _describe(node)


def _parse(source: str) -> list[ast.stmt]:
    """A cell's statements, without its IPython magics; none if it has a syntax error."""
    for text in (source, MAGIC_LINE.sub(r"\1pass", source)):
        with suppress(SyntaxError, ValueError):
            return ast.parse(text).body
    return []


def _describe(node: ast.stmt) -> Statement:
    source = ast.unparse(node)
    table = symtable(source, "<cell>", "exec")
    binds = {symbol.get_name() for symbol in table.get_symbols() if symbol.is_local()}
    if isinstance(node, ast.ImportFrom) and node.names[0].name == "*":
        binds.add("*")
    if isinstance(node, ast.Assign | ast.AugAssign):  # settings["tol"] = … alters settings
        targets = node.targets if isinstance(node, ast.Assign) else [node.target]
        for target in targets:
            while isinstance(target, ast.Subscript | ast.Attribute):
                target = target.value
            if isinstance(target, ast.Name):
                binds.add(target.id)
    return Statement(source, binds, _globals_read(table))


def _globals_read(table: SymbolTable) -> set[str]:
    used = (symbol for symbol in table.get_symbols() if symbol.is_referenced())
    own = {symbol.get_name() for symbol in used if symbol.is_global()}
    return own.union(*map(_globals_read, table.get_children()))
