"""Every formal statement is proved."""

import pytest

from proofs import paper_claims
from proofs.formal.evidence import formal_parts
from proofs.formal.sources import Sources
from tests.helpers import needs_coq

pytestmark = [pytest.mark.formal, needs_coq]


def test_coq_accepts_every_proof():
    parts = formal_parts(paper_claims(), paper_claims(), run=True, jobs=None, announce=print)
    assert [found.detail for part in parts.values() for found in part.findings if not found.passed] == []
    assert {claim for claim, part in parts.items() if part.proves} == {
        claim for claim, coverage in Sources.shipped().coverage().items() if coverage.words
    }
