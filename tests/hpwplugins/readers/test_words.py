import pytest

from tests.support.samples.files import read, refusal


@pytest.mark.parametrize("words", [["fig", "blood orange", "#tag", "fig"], ["NA", "null", "nan", "00501"], ["ply"]])
def test_each_line_is_a_word_and_its_own_name(words):
    dataset = read("# a list\n" + "\r\n\r\n".join(f" {word} " for word in words), "list.txt")
    assert (dataset.data, dataset.names, dataset.metric) == (words, words, "levenshtein")


def test_whole_lines_on_request():
    text = "Paris, Texas\nParis, France\n"
    assert "--format words" in refusal(text)
    assert read(text, format="words").data == ["Paris, Texas", "Paris, France"]


def test_a_column_of_a_table():
    assert read("word\nfig\npear\n", "a.csv").data == ["fig", "pear"]
    dataset = read("id,gene,length\n1,ACGT,4\n2,AGT,3\n", columns="gene", name_column="id")
    assert (dataset.data, dataset.names) == (["ACGT", "AGT"], ["1", "2"])
