"""The data and the options of a call, with those of `config=` beneath them."""

import os
from collections.abc import Mapping
from typing import Any, TypeVar, cast

from varbt.configuration.layers import layers_of
from varbt.configuration.option_precedence import merge_layers
from varbt.core.command_options import RiskOptions
from varbt.core.diagnostics import Diagnostic
from varbt.core.errors import InputError
from varbt.core.run import Run

Given = TypeVar("Given", bound=RiskOptions)
Config = str | os.PathLike[str] | None


def configured(
    command: str, options: type[Given], data: Any, config: Config, keywords: Mapping[str, Any]
) -> tuple[Run[Given], Any]:
    """The call wins, as a command line does. A config's formats and outputs are passed over."""
    if config is None:
        if data is None:
            raise InputError.of("usage.no-data", command=command)
        return Run(options.check(keywords)), data
    if not isinstance(config, str | os.PathLike):
        raise InputError.of("usage.config-not-path", type=type(config).__name__)
    options.require_known(keywords)
    warnings: list[Diagnostic] = []
    given = {name: value for name, value in keywords.items() if value is not None}
    given |= {} if data is None else {"files": data}
    layers, _ = layers_of(command, os.fspath(config), given, warnings.append, is_call=True)
    if data is None and not (
        data := next((e["files"] for e in layers[::-1] if "files" in e), None)
    ):
        raise InputError.of("usage.no-data", command=command)
    run = Run(cast(Given, merge_layers([options], layers, warnings.append)[0]))
    run.warn(*warnings)
    return run, data
