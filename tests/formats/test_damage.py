"""Random damage to each kind of stored result."""

import pytest
from study_samples import study
from voyage_samples import sail

from benchmarks.audit_damage import CHANGED, REFUSED, outcomes

pytestmark = pytest.mark.filterwarnings("ignore::hsmv_sim.ValidityWarning")


@pytest.mark.parametrize("make", [study, lambda folder: sail(folder, [(50, 0), (50.01, 0)])])
def test_no_damage_changes_a_result_in_silence(tmp_path, make):
    found = outcomes(make(tmp_path).file, 40, seed=1)
    assert (found[CHANGED], found[REFUSED] > 30) == (0, True)
