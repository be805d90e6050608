"""How a command's option is declared. Its flag, keyword, help and check all derive from that."""

import dataclasses
import inspect
import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from enum import Enum, IntEnum, StrEnum, auto
from functools import partial
from typing import Any, ClassVar, Self, TypeVar

from varbt.core.errors import suggest
from varbt.core.option_checks import choice

Function = TypeVar("Function", bound=Callable[..., Any])


class Section(IntEnum):
    """The order of the flags in --help."""

    FIGURES = 0
    BOOK = 1
    READING = 2
    OUTPUT = 3
    RUNNING = 4


class File(Enum):
    """What becomes of the file that an option names."""

    READ = auto()
    WRITTEN = auto()


@dataclass(frozen=True)
class Flag:
    """One option. `typed` is what the command line makes of its text before the check."""

    keyword: str
    default: Any
    names: tuple[str, ...]
    metavar: str
    help: str
    check: Callable[[Any, str], Any] | None
    typed: type
    section: Section
    file: File | None = None
    pairs: bool = False
    words: tuple[str, ...] = ()

    @property
    def keys(self) -> list[str]:
        """Its names in a config file."""
        return [name.removeprefix("--") for name in self.names if name.startswith("--")]

    @property
    def repeats(self) -> bool:
        """Whether it may be given several times."""
        return isinstance(self.default, tuple)

    @property
    def takes_patterns(self) -> bool:
        """Whether a value may stand for several files."""
        return self.file is File.READ and self.repeats

    def is_path(self, value: Any, folder: str = "") -> bool:
        """Whether one of its values names a file, as seen from `folder`."""
        if not self.file or not isinstance(value, str) or value.strip().lower() in self.words:
            return False
        is_pair = self.pairs and "=" in value
        return not is_pair or os.path.isfile(os.path.join(folder, value))  # noqa: PTH113, PTH118


def flag(
    default: Any,
    spelling: str,
    help: str,
    check: Callable[[Any, str], Any] | None = None,
    *,
    typed: type = str,
    section: Section = Section.FIGURES,
    file: File | None = None,
    pairs: bool = False,
    words: tuple[str, ...] = (),
) -> Any:
    """Declare a field of an `Options` class, spelt as in `--level -l P`.

    A default of () makes it repeatable. `check` takes a value and the flag's name, and gives the
    value to use. An enumeration as `typed` is its own check. With `file`, a value is a path,
    unless it is one of the `words`, or the option takes `pairs` and it is NAME=VALUE.
    """
    names = tuple(word for word in spelling.split() if word.startswith("-"))
    metavar = " ".join(spelling.split()[len(names) :])
    if issubclass(typed, StrEnum):
        check = partial(choice, typed)
    declared = Flag("", default, names, metavar, help, check, typed, section, file, pairs, words)
    return dataclasses.field(default=default, metadata={"flag": declared})


@dataclass(frozen=True, kw_only=True)
class Options:
    """The checked options of a command."""

    unused: ClassVar[tuple[str, ...]] = ()
    """Inherited options that mean nothing to it, and keep their defaults."""

    @classmethod
    def flags(cls) -> list[Flag]:
        """Their declarations."""
        fields = (each for each in dataclasses.fields(cls) if each.name not in cls.unused)
        return [dataclasses.replace(each.metadata["flag"], keyword=each.name) for each in fields]

    @classmethod
    def require_known(cls, keywords: Mapping[str, Any]) -> dict[str, Flag]:
        """The declarations by keyword. Any other keyword is a TypeError, as it is in any call."""
        known = {each.keyword: each for each in cls.flags()}
        for name in keywords.keys() - known.keys():
            raise TypeError(f"unexpected keyword argument '{name}'. {suggest(name, sorted(known))}")
        return known

    @classmethod
    def check(cls, keywords: Mapping[str, Any]) -> Self:
        """Options from keywords, or an error that names the one at fault. None is the default."""
        known = cls.require_known(keywords)
        given = {name: each for name, each in known.items() if keywords.get(name) is not None}
        return cls(
            **{
                name: each.check(keywords[name], each.names[0]) if each.check else keywords[name]
                for name, each in given.items()
            }
        )

    @classmethod
    def as_keywords(cls, function: Function) -> Function:
        """Show the options in the signature of a function that takes them as **keywords."""
        signature = inspect.signature(function)
        *own, _ = signature.parameters.values()
        keywords = [
            inspect.Parameter(each.keyword, inspect.Parameter.KEYWORD_ONLY, default=each.default)
            for each in cls.flags()
        ]
        function.__signature__ = signature.replace(parameters=own + keywords)  # type: ignore
        return function
