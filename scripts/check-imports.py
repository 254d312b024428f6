#!/usr/bin/env python3
"""Fails if files of a crate under server/ import each other in a circle.

A file imports another if one of its `use` lines names an item that the other defines. A re-export
(`pub use`) is followed to the definition, and is an import only if its own file uses the item too.
Tests are left out.
"""

import re
import sys
from collections.abc import Iterator
from dataclasses import dataclass, field
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

SERVER = Path(__file__).resolve().parent.parent / "server"

# The imports that close a circle and are still to be removed, as (importer, imported). Add none.
KNOWN: set[tuple[str, str]] = {
    ("ide/src/views/iteration/mod.rs", "ide/src/views/mod.rs"),
    ("ide/src/views/iteration/results.rs", "ide/src/views/iteration/mod.rs"),
    ("main/src/lsp/handlers/mod.rs", "main/src/lsp/capabilities.rs"),
    ("main/src/lsp/revision.rs", "main/src/lsp/progress.rs"),
    ("main/src/lsp/revision.rs", "main/src/lsp/publish.rs"),
    ("main/src/lsp/session.rs", "main/src/lsp/capabilities.rs"),
}

Name = tuple[str, ...]
Import = tuple[str, str]

COMMENT_OR_LITERAL = re.compile(
    r"""//[^\n]*|\br(#*)".*?"\1|"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])'""", re.DOTALL
)
# The code is formatted, so an item at the top level ends in the first column.
TEST_ITEM = re.compile(r"^#\[cfg\(test\)\]\n(?:[^\n]*;$|.*?^\};?$)", re.DOTALL | re.MULTILINE)
USE = re.compile(r"^\s*(pub(?:\([^)]*\))? )?use ([^;]+);", re.MULTILINE)
MOD = re.compile(r"^(?:pub(?:\([^)]*\))? )?mod (\w+);", re.MULTILINE)


@dataclass(eq=False)
class Module:
    """One file."""

    file: str
    parent: "Module | None"
    children: dict[str, "Module"] = field(default_factory=dict)
    # What each name that a `use` line brings in stands for.
    aliases: dict[str, Name] = field(default_factory=dict)
    imports: list[Name] = field(default_factory=list)

    def with_descendants(self) -> Iterator["Module"]:
        yield self
        for child in self.children.values():
            yield from child.with_descendants()


def names_in(tree: str) -> Iterator[tuple[Name, str]]:
    """Each path of a tree such as `a::{b, c::d as e}`, with the name that it brings in."""
    prefixes: list[Name] = [()]
    for text, end in re.findall(r"([^{},]*)([{},]|$)", tree):
        path, _, alias = text.strip().partition(" as ")
        name = prefixes[-1] + tuple(part for part in path.split("::") if part)
        if end == "{":
            prefixes.append(name)
        elif path:
            name = name[:-1] if path == "self" else name
            yield name, alias or name[-1]
        if end == "}":
            prefixes.pop()


def read(path: Path, parent: Module | None) -> Module:
    module = Module(path.relative_to(SERVER).as_posix(), parent)
    code = TEST_ITEM.sub("", COMMENT_OR_LITERAL.sub("", path.read_text(encoding="utf-8")))
    words = set(re.findall(r"\w+", MOD.sub("", USE.sub("", code))))
    for visibility, tree in USE.findall(code):
        for name, alias in names_in(tree):
            module.aliases[alias] = name
            if not visibility or alias in words:
                module.imports.append(name)
    folder = path.parent if path.stem in ("lib", "main", "mod") else path.with_suffix("")
    for child in MOD.findall(code):
        file = folder / f"{child}.rs"
        module.children[child] = read(file if file.exists() else folder / child / "mod.rs", module)
    return module


def resolve(module: Module, name: Name) -> Module | None:
    """The file that defines what a path in a module names, or None if another crate does."""
    first = name[0]
    if first in ("crate", "self", "super") or first in module.children:
        return follow(module, name)
    if first in module.aliases and module.aliases[first][0] != first:
        return resolve(module, module.aliases[first] + name[1:])
    return None


def follow(module: Module, name: Name) -> Module | None:
    if not name:
        return module
    first, rest = name[0], name[1:]
    if first == "crate" and module.parent:
        return follow(module.parent, name)
    if first in ("crate", "self"):
        return follow(module, rest)
    if first == "super" and module.parent:
        return follow(module.parent, rest)
    if first in module.children:
        return follow(module.children[first], rest)
    if first in module.aliases:
        return resolve(module, module.aliases[first] + rest)
    return module


def all_imports() -> set[Import]:
    imports: set[Import] = set()
    for root in [*SERVER.glob("*/src/lib.rs"), *SERVER.glob("*/src/main.rs")]:
        for module in read(root, None).with_descendants():
            for name in module.imports:
                target = resolve(module, name)
                if target and target is not module:
                    imports.add((module.file, target.file))
    return imports


def find_circle(imports: set[Import]) -> list[str]:
    """Files of which each imports the next, and the last is the first. Empty if there are none."""
    sorter: TopologicalSorter[str] = TopologicalSorter()
    for importer, imported in sorted(imports):
        sorter.add(imported, importer)
    try:
        sorter.prepare()
    except CycleError as error:
        return list(error.args[1])
    return []


def main() -> int:
    imports = all_imports()
    for importer, imported in sorted(KNOWN - imports):
        print(f"note: {importer} no longer imports {imported}, so take that off the known list")
    imports -= KNOWN
    status = 0
    while circle := find_circle(imports):
        print("error: a circle of imports:", " -> ".join(circle))
        imports.remove((circle[0], circle[1]))
        status = 1
    return status


if __name__ == "__main__":
    sys.exit(main())
