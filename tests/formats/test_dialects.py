"""One known climate, route and record in random dialects are read, or refused with a cause."""

import re
from collections import Counter

import numpy as np
import pytest
from formats.dialects import climates, records, routes

from hsmv_sim import InputError

FILES = {climates: 1100, routes: 700, records: 250}


@pytest.mark.parametrize("kind", FILES, ids=lambda kind: kind.__name__.rpartition(".")[2])
def test_no_dialect_is_misread_and_nine_in_ten_are_read(kind, tmp_path):
    counts = Counter()
    for seed in range(FILES[kind]):
        (folder := tmp_path / str(seed)).mkdir()
        path = kind.write(np.random.default_rng(seed), folder)
        try:
            kind.check(path)
            counts["read"] += 1
        except InputError as refusal:
            assert re.search(kind.CAUSES, str(refusal)), f"seed {seed}: {refusal}"
            counts["refused"] += 1
        except AssertionError as error:
            raise AssertionError(f"seed {seed} is misread") from error
    print(dict(counts))
    assert counts["read"] >= 0.9 * FILES[kind]
