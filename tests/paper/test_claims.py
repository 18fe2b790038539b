import json
from pathlib import Path

import pytest

from bbs import printed
from bbs.claims import PAPER
from bbs.claims.kit import ENTRIES

VERDICTS = json.loads((Path(__file__).parent / "verdicts.json").read_text())


def test_the_paper_has_all_its_claims():
    assert {id for id, entry in ENTRIES.items() if entry.section <= 5} == set(VERDICTS)
    assert sum(entry.section <= 3 for entry in ENTRIES.values()) == 132
    assert len(VERDICTS) == 219
    assert {key.partition(":")[0] for key in printed.FORMULAS} <= set(VERDICTS)


@pytest.mark.parametrize("id", PAPER.claims)
def test_claim(id):
    result = PAPER.claims[id].verify(max_L=6)
    assert result.verdict == VERDICTS.get(id, "holds"), result.failure
    if ENTRIES[id].section <= 5 and id != "order-parameter-limit":
        assert all(evidence.kind != "numerical" for evidence in result.evidence)


def test_the_smallest_size_is_enough_for_every_claim():
    assert [str(result) for result in PAPER.verify(max_L=1) if not result] == []
