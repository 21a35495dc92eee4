import ast
import re
import subprocess
import sys

import pytest

import hpwcore
from hpwcore import kernels, testing
from hpwcore.plugin import hookspecs
from hpwcore.testing.harness import CHECKS
from tests.support.examples import ROOT, blocks

PLUGIN_PAGES = ROOT / "docs" / "plugins"


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """The built site. In strict mode a warning, such as one for a dead link, fails the build."""
    pytest.importorskip("mkdocs", reason="the docs dependency group is not installed")
    folder = tmp_path_factory.mktemp("site")
    command = [sys.executable, "-m", "mkdocs", "build", "--strict", "--site-dir", folder]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return folder


def test_the_site_builds_and_documents_every_public_name(site):
    documented = set(re.findall(r'id="([\w.]+)"', (site / "api.html").read_text(encoding="utf-8")))
    public = {f"{module.__name__}.{name}" for module in (hpwcore, testing) for name in module.__all__}
    assert public - documented == set(), "add these to docs/api.md"
    for page in site.rglob("*.html"):
        loaded = re.findall(r'<(?:link|script|img|iframe)\b[^>]*\b(?:href|src)="([^"]*)', page.read_text("utf-8"))
        assert [address for address in loaded if "//" in address] == [], f"{page.name} loads from another host"


@pytest.mark.parametrize("hook", [name for name in vars(hookspecs) if name.startswith("hpw_")])
def test_every_hook_is_documented(hook):
    assert f"| `{hook}` |" in (PLUGIN_PAGES / "registry.md").read_text(encoding="utf-8")


@pytest.mark.parametrize("kind", CHECKS)
def test_every_check_is_documented(kind):
    pages = (page for page in PLUGIN_PAGES.glob("*.md") if page.stem in (kind, "testing"))
    text = "".join(page.read_text(encoding="utf-8") for page in pages)
    assert [check.__name__ for check in CHECKS[kind] if f"| `{check.__name__}` |" not in text] == []


def test_the_plugin_pages_and_the_example_use_only_public_names():
    pages = [page.read_text(encoding="utf-8") for page in PLUGIN_PAGES.glob("*.md")]
    sources = [block.text for page in pages for block in blocks(page) if block.language == "python"]
    sources += [path.read_text(encoding="utf-8") for path in (ROOT / "plugins" / "example" / "src").rglob("*.py")]
    used = {name for source in sources for node in ast.walk(ast.parse(source)) for name in _names_used(node)}
    public = {f"{module.__name__}.{name}" for module in (hpwcore, kernels, testing) for name in module.__all__}
    assert "hpwcore.Router" in used
    assert {name for name in used if name.startswith(("hpwcore.", "hpwplugins"))} <= public


def _names_used(node):
    if isinstance(node, ast.Import):
        return [alias.name for alias in node.names]
    if isinstance(node, ast.ImportFrom):
        return [f"{node.module}.{alias.name}" for alias in node.names]
    if isinstance(node, ast.Attribute) and getattr(node.value, "id", None) in ("hpw", "hpwcore"):
        return [f"hpwcore.{node.attr}"]
    return []


def test_the_table_of_names_holds_every_public_name():
    table = (ROOT / "docs" / "api.md").read_text(encoding="utf-8").partition(":::")[0]
    public = [*hpwcore.__all__, *(f"testing.{name}" for name in testing.__all__)]
    assert [name for name in public if f"`{name}`" not in table] == []
