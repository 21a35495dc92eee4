"""What a backend needs and provides. The core asks here, and never goes by a backend's name or class.

`Stage` lists the words. A plugin may be older than some of them, so this is also the one place that infers a word
which a backend does not mention, and that drops one which it has merely inherited.
"""

from hpwcore.interfaces import Router, Stage, WSPDBuilder
from hpwcore.model.plain_scheme import implied_needs
from hpwcore.model.scheme import defined_at

# A subclass that replaces the method does not inherit the word that describes it.
_DESCRIBED_METHOD = {"light-depth": "choose", **dict.fromkeys(["condensed", "levenshtein", "hamming"], "bind")}
_LOST_BY_EDITING = frozenset({"cells", "levels", "pivots"})


def needs_of(stage: Stage) -> frozenset[str]:
    """The words that a backend needs. A router also needs the tables whose paths it `follows`."""
    return frozenset(stage.needs) | (implied_needs(stage) if isinstance(stage, Router) else frozenset())


def provides_of(stage: Stage) -> frozenset[str]:
    """The words that a backend can be relied on to provide."""
    words = frozenset(word for word in stage.provides if not _is_outdated(word, type(stage)))
    return _builder_words(stage, words) if isinstance(stage, WSPDBuilder) else words


def _is_outdated(word: str, backend: type) -> bool:
    method = _DESCRIBED_METHOD.get(word, "")
    return hasattr(backend, method) and defined_at(backend, method) < defined_at(backend, "provides")


def _builder_words(builder: WSPDBuilder, declared: frozenset[str]) -> frozenset[str]:
    if _LOST_BY_EDITING.intersection(builder.needs):
        return declared - {"any-tree", "survive"}
    if "via" not in declared:
        # Each entry of a pair decomposition is an edge, so its tables cannot leave a spare link unused.
        return (declared | {"any-tree"} if "stretch" in builder.needs else declared) - {"survive"}
    revises = type(builder).revise is not WSPDBuilder.revise
    return declared | ({"any-tree", "survive"} if revises else {"any-tree"})
