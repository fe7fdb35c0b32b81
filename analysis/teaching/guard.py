"""Stops a cell that would mix the results of two sets of parameters."""

import ast
from collections.abc import Iterable
from contextlib import suppress
from symtable import SymbolTable, symtable
from typing import Any

from IPython.core.error import InputRejected

from analysis.errors import CycleLifeError


class ParameterChanged(CycleLifeError, InputRejected):
    """IPython runs no cell for which an AST transformer raises ``InputRejected``."""

    def __init__(self, detail: str) -> None:
        super().__init__(f"A parameter changed; run all cells again. {detail}")


class ParameterGuard:
    """Sees each cell before it runs. A cell that calls ``starter`` begins a run, and always may."""

    def __init__(self, shell: Any, starter: str) -> None:
        self._shell, self._starter = shell, starter
        self._values: dict[str, Any] = {}
        # The names that cells have given a value, and those of them that an earlier run left.
        self._results: set[str] = set()
        self._stale: set[str] = set()
        self._last_stopped = ""
        shell.ast_transformers.append(self)
        shell.events.register("post_run_cell", self._note_results)

    def begin_run(self, parameters: Iterable[str]) -> None:
        values = {name: self._shell.user_ns[name] for name in parameters}
        if values != self._values:
            self._values, self._stale = values, self._results - set(values)

    def visit(self, cell: ast.Module) -> ast.Module:
        with suppress(SyntaxError):  # Python will say where.
            self._check(ast.unparse(cell))
        return cell

    def _check(self, source: str) -> None:
        cell, is_repeated, self._last_stopped = _symbols(source), source == self._last_stopped, ""
        used = _globals_used(cell)
        # Imports and the parameters cell use no result, so running all cells gets past them.
        if self._starter in used or used.isdisjoint({*self._results, *self._values}):
            return
        for name, before in self._values.items():
            now = self._shell.user_ns.get(name, before)
            if str(now) != str(before):
                raise ParameterChanged(
                    f"The results so far are for {name} = {before!r}, and it is now {now!r}."
                )
        needed = {s.get_name() for s in cell.get_symbols() if not s.is_local()}
        if is_repeated:
            self._stale -= needed
        if stale := sorted(needed & self._stale):
            self._last_stopped = source
            raise ParameterChanged(
                f"This cell uses {', '.join(stale)} from before the change. "
                "(If you kept that on purpose, run this cell once more.)"
            )

    def _note_results(self, outcome: Any) -> None:
        # A cell that was interrupted may have left its old results in place.
        if outcome is None or not outcome.success:
            return
        with suppress(SyntaxError):
            symbols = _symbols(self._shell.transform_cell(outcome.info.raw_cell)).get_symbols()
            self._results |= {s.get_name() for s in symbols if s.is_assigned()}
            self._stale -= {s.get_name() for s in symbols if s.is_local()}


def _symbols(source: str) -> SymbolTable:
    return symtable(source, "<cell>", "exec")


def _globals_used(scope: SymbolTable) -> set[str]:
    own = {s.get_name() for s in scope.get_symbols() if s.is_referenced() and s.is_global()}
    return own.union(*map(_globals_used, scope.get_children()))
