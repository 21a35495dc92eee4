"""Compiles the kernels' general forms into the wheel. With HPW_WARM=0, or if that fails, the wheel has none."""

import os
import shutil
import sys
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface
from packaging.requirements import Requirement

# What the rehearsals import. The other dependencies would only lengthen the install.
_NEEDED = {"attrs", "numba", "numpy", "pluggy", "psutil", "scipy"}
_WANTED = os.environ.get("HPW_WARM") != "0"


class CompileKernels(BuildHookInterface):
    _folder: Path | None = None

    def dependencies(self) -> list[str]:
        return [line for line in self.metadata.core.dependencies if _WANTED and Requirement(line).name in _NEEDED]

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version == "editable" or not _WANTED:
            return
        self._folder = Path(tempfile.mkdtemp(prefix="hpw-shipped-"))
        try:
            self._compile(self._folder)
        except Exception as error:
            self.app.display_warning(f"The kernels will be compiled on first use, or by `hpw warm`: {error!r}")
        if any(self._folder.iterdir()):
            build_data["force_include"][str(self._folder)] = "hpwcore/kernels/shipped"
            # The wheel now holds machine code for this platform and this Python, and its tag must say so.
            build_data.update(pure_python=False, infer_tag=True)

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        if self._folder is not None:
            shutil.rmtree(self._folder)

    def _compile(self, folder: Path) -> None:
        with tempfile.TemporaryDirectory() as site:
            # The project is not installed yet, but its built-in backends must be found as if it were.
            (record := Path(site, "hpwcore-0.dist-info")).mkdir()
            (record / "METADATA").write_text("Name: hpwcore\nVersion: 0\n")
            (record / "entry_points.txt").write_text("[hpwcore]\nhpwplugins = hpwplugins\n")
            sys.path[:0] = self.root, os.path.join(self.root, "plugins"), site
            import hpwplugins
            from hpwcore import Registry
            from hpwcore.warming import warm_for_wheel

            for failure in warm_for_wheel(Registry([hpwplugins], entry_points=False), folder).failures:
                self.app.display_info(failure)
