"""Runs the examples of a Markdown page, in order, in an empty folder.

- `python` blocks share one namespace. One whose first line is `# file: NAME` is written to that file instead.
- `toml` and `csv` blocks with `title="NAME"` are written to that file.
- In `console` blocks each `$ ` line must exit with status 0; the other lines are shown output.
- Any other block is not run.
"""

import os
import re
import shlex
import subprocess
import sys
import textwrap
from pathlib import Path
from types import ModuleType
from typing import NamedTuple
from unittest import mock

import pytest

import hpwcore

ROOT = Path(__file__).parents[2]
_FENCE = re.compile(r"^( *)(`{3,})(\w*)([^\n]*)\n(.*?)^\1\2 *$", re.MULTILINE | re.DOTALL)
_COMMAND = re.compile(r"^\$ ((?:.*\\\n)*.*)", re.MULTILINE)
_NEEDS_A_SHELL = re.compile(r"[|&;<>()$`*?~{}\[\]#]")
_MODULE = "docs_example"


class Block(NamedTuple):
    language: str
    options: str
    text: str
    line: int

    @property
    def file_name(self):
        if self.language == "python":
            named = re.match(r"# file: *(\S+)", self.text)
        else:
            named = self.language in ("toml", "csv") and re.search(r'title="([^"]+)"', self.options)
        return named[1] if named else None


def blocks(markdown):
    for fence in _FENCE.finditer(markdown):
        yield Block(fence[3], fence[4], textwrap.dedent(fence[5]), markdown.count("\n", 0, fence.start(5)) + 1)


def run_page(page, scratch):
    """Run one page under the folder `scratch`, and leave nothing of it in this process."""
    markdown = page.read_text(encoding="utf-8")
    # Tracebacks show a copy of the page, so that numba's cache does not land among the docs.
    copy, folder, module = scratch / page.name, scratch / "work", ModuleType(_MODULE)
    copy.write_text(markdown, encoding="utf-8")
    folder.mkdir()
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        patch.syspath_prepend(folder)
        patch.setitem(sys.modules, _MODULE, module)
        patch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
        patch.setenv("MPLBACKEND", "agg")
        try:
            for block in blocks(markdown):
                _run_block(block, copy, vars(module))
        finally:
            _forget(folder)


def _run_block(block, page, namespace):
    if block.file_name:
        Path(block.file_name).parent.mkdir(parents=True, exist_ok=True)
        Path(block.file_name).write_text(block.text, encoding="utf-8")
        sys.path_importer_cache.pop(os.getcwd(), None)
    elif block.language == "python":
        exec(compile("\n" * (block.line - 1) + block.text, page, "exec"), namespace)
    elif block.language == "console":
        for command in _COMMAND.findall(block.text):
            print(f"$ {command}", flush=True)
            status = _run_command(command.replace("\\\n", ""))
            assert status == 0, f"{page.name}, block at line {block.line}: `{command}` exited with {status}"


def _run_command(command):
    if not command.startswith("hpw ") or _NEEDS_A_SHELL.search(command):
        return subprocess.run(["bash", "-c", command], stdin=subprocess.DEVNULL, timeout=600).returncode
    # A plain hpw line runs in this process, which saves loading numba and the kernels again.
    from hpwcore.cli import main

    hpwcore.default_registry.cache_clear()
    try:
        with mock.patch.object(sys, "argv", shlex.split(command)):
            return main() or 0
    except SystemExit as leaving:
        return leaving.code or 0
    finally:
        hpwcore.default_registry.cache_clear()


def _forget(folder):
    hpwcore.default_registry.cache_clear()
    for name, module in list(sys.modules.items()):
        if isinstance(module, ModuleType) and str(vars(module).get("__file__")).startswith(str(folder)):
            del sys.modules[name]
