"""From what users type after -m to configured methods, varbt's own and those of plug-ins."""

import inspect
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache
from importlib.metadata import entry_points
from typing import Any, Generic, TypeVar

from varbt.core.diagnostics import Diagnostic
from varbt.core.errors import InputError
from varbt.core.method_options import configure, options_of
from varbt.core.registry import Registry

T = TypeVar("T")

# A new default goes last, so that scripts that read results by position keep working.
ESTIMATORS: Registry[type[Any]] = Registry(
    "method",
    "varbt.estimators",
    (
        "historical",
        "bootstrap",
        "normal",
        "student-t",
        "monte-carlo",
        "garch-normal",
        "garch-t",
        "pot",
        "k-record",
        "garch-pot",
        "blend",
    ),
)
INTERVALS: Registry[type[Any]] = Registry(
    "interval method",
    "varbt.intervals",
    ("order-statistic", "bootstrap", "semiparametric", "k-record", "clustered", "garch-bootstrap"),
)

_GROUPS: dict[str, tuple[Registry[Any], str]] = {
    "varbt.estimators": (ESTIMATORS, "fit"),
    "varbt.intervals": (INTERVALS, "bounds"),
}


@dataclass(frozen=True)
class Method(Generic[T]):
    """A configured method, under the name by which it was asked for."""

    spec: str
    model: T

    @property
    def options(self) -> dict[str, Any]:
        """Every option in force, defaults included."""
        found = options_of(type(self.model))
        return {name: getattr(self.model, each.field) for name, each in found.items()}


def register(name: str) -> Callable[[type[T]], type[T]]:
    """A class decorator that makes a method available under `name`.

    A class with a `bounds` method is an interval; one with a `fit` method is an estimator.
    """

    def enter(method: type[T]) -> type[T]:
        if name == "all" or not name or set(name) & set(":,= "):
            raise InputError.of("plug-in.bad-name", name=name)
        for registry, verb in reversed(_GROUPS.values()):
            if callable(getattr(method, verb, None)):
                options_of(method)  # A malformed option fails here, and not in a later command.
                registry.entries()  # varbt's own methods take their names first.
                return registry.register(name)(method)
        raise InputError.of("plug-in.not-a-method", name=name)

    return enter


@cache
def load_plug_ins() -> tuple[Diagnostic, ...]:
    """Register the methods of other packages, and give a warning for each that fails to load."""
    warnings = []
    installed = entry_points()
    for group, (registry, _) in _GROUPS.items():
        for entry in sorted(installed.select(group=group), key=lambda each: each.name):
            try:
                loaded = entry.load()
                # A module, or a decorated class, has registered itself by now.
                if not inspect.ismodule(loaded) and loaded not in registry.entries().values():
                    register(entry.name)(loaded)
            except (Exception, SystemExit) as error:
                cause = f"{type(error).__name__}: {error}"
                warnings.append(
                    Diagnostic(
                        "plug-in.not-loaded", name=entry.name, entry=entry.value, fault=cause
                    )
                )
    return tuple(warnings)


def names_in(registry: Registry[T]) -> list[str]:
    """Every registered name: the defaults first, then the rest in alphabetical order."""
    load_plug_ins()
    return list(registry.in_order())


def resolve(specs: Iterable[str], registry: Registry[type[T]]) -> list[Method[T]]:
    """The methods for specs of the form NAME, NAME:key=value,key=value or all."""
    known = names_in(registry)
    expanded = [each for spec in specs for each in (known if spec.lower() == "all" else [spec])]
    methods = []
    for spec in dict.fromkeys(expanded):
        name, _, options = map(str.strip, spec.partition(":"))
        if "," in name:
            raise InputError.of("usage.methods-in-one-flag", name=name)
        name = name if name in known else name.lower()
        other = INTERVALS if registry is ESTIMATORS else ESTIMATORS
        if name not in known and name in other.entries():
            commands = "interval" if other is INTERVALS else "estimate and backtest"
            raise InputError.of(
                "usage.method-of-other-command", name=name, commands=commands, known=known
            )
        found = registry.find(name)
        methods.append(Method(spec, configure(found, name, options)))
    return methods


def describe(registry: Registry[type[T]]) -> list[dict[str, Any]]:
    """What `varbt methods` shows of each registered method."""
    return [
        {
            "name": name,
            "summary": (inspect.getdoc(registry.find(name)) or "").partition("\n")[0],
            "default": name in registry.defaults,
            "options": [
                {"name": o.name, "default": o.default, "accepts": o.accepts, "help": o.help}
                for o in options_of(registry.find(name)).values()
            ],
        }
        for name in names_in(registry)
    ]
