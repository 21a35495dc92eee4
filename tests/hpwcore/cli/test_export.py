import json

import pytest

import hpwcore
from tests.support.cli import hpw, refusal


def test_edges_and_tables_are_written(towns, here):
    network = hpwcore.load(towns)
    outcome = hpw("export", towns, "--edges", "edges.csv", "--tables", "tables.jsonl")
    assert {f"Wrote {network.n_edges} edges to edges.csv", "Wrote 6 tables to tables.jsonl"} <= {
        *outcome.stderr.split("\n")
    }
    assert len((here / "edges.csv").read_text().splitlines()) == 1 + network.n_edges
    tables = [json.loads(line) for line in (here / "tables.jsonl").read_text().splitlines()]
    assert {table["vertex"]: table["label"] for table in tables} == dict(enumerate(network.labels))


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("", "nothing to export"),
        ("--edges same.csv --tables ./same.csv", "a file of its own"),
        ("--tables towns.hpw", "input"),
        ("--edges edges.csv --tables absent/tables.jsonl", "no folder"),
        ("--edges edges.docx --tables tables.jsonl", ".graphml"),
    ],
)
def test_a_refused_export_writes_nothing(towns, here, flags, message):
    before = {file: file.read_bytes() for file in here.iterdir()}
    assert message in refusal("export", towns, *flags.split())
    assert {file: file.read_bytes() for file in here.iterdir()} == before
