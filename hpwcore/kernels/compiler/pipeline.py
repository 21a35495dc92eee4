"""Numba's compiler, without the work that is wasted on kernels.

Numba optimises every function that a kernel calls and makes machine code of it, then does both again in each
caller, at every depth. Here a helper stays plain LLVM code, and all is optimised once, inside the kernel.
"""

import gc
from collections.abc import Callable
from typing import Any

from llvmlite import binding
from numba.core import codegen, compiler, types
from numba.core.targetconfig import ConfigStack
from numba.core.typing.templates import infer, infer_global, make_overload_template

from hpwcore.kernels.compiler.general import is_general


class _KernelLibrary(codegen.JITCodeLibrary):  # type: ignore[misc]
    def _optimize_final_module(self) -> None:
        # As private functions, helpers lose the arguments that they do not read, and are never replaced by
        # another kernel's copy, which may have been compiled for another processor.
        for function in self._final_module.functions:
            if function.linkage.name == "linkonce_odr" and not function.is_declaration:
                function.linkage = "internal"
        self._run_passes()

    def _run_passes(self) -> None:
        super()._optimize_final_module()


class _GeneralLibrary(_KernelLibrary):
    """One round of optimisation in place of numba's three. The loops over coordinates are too short to unroll."""

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def _run_passes(self) -> None:
        tuning = binding.create_pipeline_tuning_options(speed_level=2)
        tuning.loop_unrolling = tuning.loop_interleaving = tuning.loop_vectorization = False
        passes = binding.create_pass_builder(self._codegen._tm, tuning)
        passes.getModulePassManager().run(self._final_module, passes)


class _HelperLibrary(codegen.JITCodeLibrary):  # type: ignore[misc]
    """Code that is only ever linked into its callers, unless it needs Python objects, as `print` does."""

    _needs_objects = False

    def add_ir_module(self, module: Any) -> None:
        # Numba declares an environment for every function. A second mention is a use of it.
        self._needs_objects |= str(module).count("NumbaEnv") > 1
        super().add_ir_module(module)

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        if self._needs_objects:
            super()._finalize_final_module()
        self._finalized = True

    @property
    def codegen(self) -> Any:
        return self._codegen if self._needs_objects else self

    def set_env(self, name: str, environment: Any) -> None:
        """Stands in for the codegen's method, which would write to a variable that was never loaded."""


class KernelCompiler(compiler.Compiler):  # type: ignore[misc]
    """The `pipeline_class` of a kernel."""

    def _library_class(self) -> Any:
        return _GeneralLibrary if any(map(is_general, self.state.args)) else _KernelLibrary

    def compile_extra(self, function: Callable[..., Any]) -> Any:
        self.state.library = self._library_class()(self.state.targetctx.codegen(), function.__qualname__)
        self.state.library.enable_object_caching()
        # Compiling makes millions of small objects, and Python would search them for cycles again and again.
        was_collecting = gc.isenabled()
        gc.disable()
        try:
            return super().compile_extra(function)
        finally:
            if was_collecting:
                gc.enable()


class _HelperCompiler(KernelCompiler):
    def _library_class(self) -> Any:
        return _HelperLibrary


def register_helper(function: Callable[..., Any], choose: Callable[..., Any], options: dict[str, Any]) -> None:
    """Let kernels call `function`. `choose` gets the arguments' types, and returns the Python code to compile."""
    options = {**options, "nopython": True, "no_cpython_wrapper": True, "pipeline_class": _HelperCompiler}
    overload = make_overload_template(function, choose, options, strict=False, inline="never")

    class Template(overload):  # type: ignore[misc, valid-type]
        def _get_impl(self, arguments: Any, keywords: Any) -> Any:
            # Numba would compile the helper again for each set of flags that one of its callers has.
            with ConfigStack().enter(compiler.Flags()):
                return super()._get_impl(arguments, keywords)

    infer_global(function, types.Function(infer(Template)))
