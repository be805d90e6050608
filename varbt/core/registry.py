"""Names for things that other code looks up: estimators, intervals, tests, products and regimes."""

import pkgutil
from collections.abc import Callable
from importlib import import_module
from typing import Generic, TypeVar

from varbt.core.errors import InputError, suggest

T = TypeVar("T")
Registered = TypeVar("Registered")


class Registry(Generic[T]):
    """A table of names, filled by importing every module of `package` on first use."""

    def __init__(self, noun: str, package: str, defaults: tuple[str, ...] = ()) -> None:
        self.noun = noun
        self.defaults = defaults
        self._package = package
        self._entries: dict[str, T] = {}
        self._imported = False

    def register(self, name: str) -> Callable[[Registered], Registered]:
        """A decorator that enters its target under `name`."""

        def enter(target: Registered) -> Registered:
            if name in self._entries:
                raise InputError.of("plug-in.name-taken", noun=self.noun, name=name)
            self._entries[name] = target  # type: ignore[assignment]
            return target

        return enter

    def entries(self) -> dict[str, T]:
        """Every entry, in the order of registration."""
        if not self._imported:
            self._imported = True
            for module in pkgutil.iter_modules(import_module(self._package).__path__):
                import_module(f"{self._package}.{module.name}")
        return dict(self._entries)

    def in_order(self) -> dict[str, T]:
        """Every entry: the defaults first, then the rest in alphabetical order."""
        entries = self.entries()
        return {name: entries[name] for name in (*self.defaults, *sorted(entries))}

    def find(self, name: str) -> T:
        """The entry called `name`, or an error with the nearest match."""
        entries = self.entries()
        if name not in entries:
            raise InputError.of(
                "usage.unknown-name", noun=self.noun, name=name, hint=suggest(name, sorted(entries))
            )
        return entries[name]
