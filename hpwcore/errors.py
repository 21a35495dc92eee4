"""Every error that hpwcore raises on purpose. Each message names the cause and the remedy."""

import importlib
from types import ModuleType


class HpwError(Exception):
    """The base class of every error that hpwcore raises on purpose."""


class InputError(HpwError, ValueError):
    """The data, a file or an argument cannot be used as given."""


class NotAMetricError(InputError):
    """The distances break the triangle inequality; `triple` holds three rows that show it."""

    def __init__(self, message: str, triple: tuple[int, int, int] | None = None) -> None:
        super().__init__(message)
        self.triple = triple


class BudgetError(InputError):
    """The network would need more edges, or more memory, than is allowed."""


class FormatError(InputError):
    """A saved network is truncated, altered, or written by a newer release."""


class BackendError(InputError):
    """A backend is unknown, ambiguous, given wrong options, or cannot work with the others."""


class PluginError(HpwError):
    """A plugin failed to load, or a backend returned something that its interface forbids."""


class MissingExtraError(HpwError, ImportError):
    """An optional dependency is not installed."""


class GuaranteeWarning(UserWarning):
    """A network was built, but its proven guarantee is weaker than the one that was asked for."""


class RouterWarning(GuaranteeWarning):
    """A router cannot guarantee the stretch that a build asked for, or what a saved network promised."""


def import_extra(module: str, extra: str, purpose: str) -> ModuleType:
    """Import an optional dependency, or say how to install it.

    Args:
        extra: The extra of hpwcore that brings the module.
        purpose: What needs the module, as the subject of the error message, such as `"Reading Parquet"`.

    Raises:
        MissingExtraError: If the import fails.
    """
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise MissingExtraError(
            f"{purpose} needs {module.partition('.')[0]}, which is not installed. "
            f'In your clone of hpwcore, run: pip install ".[{extra}]"'
        ) from error
