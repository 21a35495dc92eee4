import pytest

from tests.support.examples import ROOT, run_page

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_the_examples_of_a_page_run(page, tmp_path):
    run_page(page, tmp_path)


def run_text(markdown, tmp_path):
    page, scratch = tmp_path / "page.md", tmp_path / "scratch"
    page.write_text(markdown.replace("~~~", "```"))
    scratch.mkdir()
    run_page(page, scratch)
    return scratch / "work"


def test_the_runner_writes_files_shares_names_and_skips_other_blocks(tmp_path):
    markdown = """
~~~python
# file: answer.py
VALUE = 42
~~~
~~~csv title="a/b.csv"
x,y
~~~
~~~python
from answer import VALUE
~~~
- In a list:

    ~~~python
    with open("a/b.csv", "a") as file:
        file.write(str(VALUE))
    ~~~
~~~sh
exit 1
~~~
~~~console
$ cat a/b.csv \\
    > copy.csv
exit 1
~~~
"""
    assert (run_text(markdown, tmp_path) / "copy.csv").read_text() == "x,y\n42"


@pytest.mark.parametrize(
    "block", ["python\nassert 1 == 2", "console\n$ true\n$ exit 3", "console\n$ hpw info missing.hpw"]
)
def test_the_runner_fails_with_an_example(block, tmp_path):
    with pytest.raises(AssertionError):
        run_text(f"~~~{block}\n~~~\n", tmp_path)
