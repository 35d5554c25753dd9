"""Real files are quiet, unless the finding is true. Read each new entry before accepting it."""

from collections import Counter

import optform
from support import CORPUS, corpus, needs_corpus


def is_long_proof(key):
    """The short ones show the same of their writer."""
    return ".vipr" in key and (key.endswith(".xz") or (CORPUS / key).stat().st_size > 30_000)


@needs_corpus
def test_the_default_findings(snapshot):
    rows = []
    for key in corpus("*/**/*.*"):
        if not key.endswith(".sol") and not is_long_proof(key):
            counts = Counter(finding.code.value for finding in optform.lint(CORPUS / key))
            # How many errors a hopeless file has says little.
            codes = [c if c[0] == "E" else f"{c}×{counts[c]}" for c in sorted(counts)]
            rows += [f"{key}: {' '.join(codes)}"] if codes else []
    assert "\n".join(rows) == snapshot
