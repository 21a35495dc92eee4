"""The compiled functions of the core and the built-in plugins."""

import sys

from numba.core.dispatcher import Dispatcher


def loaded_kernels():
    """The dispatchers of both forms, in the modules that have been imported."""
    modules = [module for name, module in list(sys.modules.items()) if name.startswith(("hpwcore.", "hpwplugins"))]
    kernels = {value for module in modules for value in vars(module).values() if isinstance(value, Dispatcher)}
    return kernels | {kernel.forms.general for kernel in kernels}
