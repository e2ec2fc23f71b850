import gzip
import json
from pathlib import Path

import pytest

from experiments import records, validity
from experiments.claims.catalogue import catalogue
from experiments.claims.evidence import Evidence
from experiments.composition import composed
from experiments.config import checked, resolve
from tests.release.surface import FIXTURES, SECOND_RELEASE

RELEASED = Path(__file__).parent / "records/format1.json"  # written by commit edbb624, on generated clouds
EARLIER = records.read(SECOND_RELEASE / "records.jsonl.gz")  # a sample of every experiment, in format 1


def test_a_released_record_opens_whole():
    (record,) = records.read(RELEASED)
    assert record.model_dump(mode="json", exclude_unset=True) == json.loads(RELEASED.read_text()) | {
        "format": 2
    }


def test_its_settings_still_name_the_same_run():
    overrides = "experiment=clouds experiment.points=4 method=scotm_certified preset=smoke keep_plan=true"
    (record,) = records.read(RELEASED)
    assert resolve(composed(*overrides.split())).identity() == record.config.identity()


def test_compressed_records_open(tmp_path):
    (tmp_path / "runs.jsonl.gz").write_bytes(gzip.compress(2 * RELEASED.read_bytes()))
    assert records.read(tmp_path / "runs.jsonl.gz", RELEASED) == 3 * records.read(RELEASED)


def test_an_earlier_working_form_is_named_as_rounded_and_states_its_limits():
    rounded, printed, *_ = EARLIER
    keys = "name", "rounding", "max_stages", "max_steps"
    assert [rounded.config.method[key] for key in keys] == ["scotm_rounded", True, 20, 100]
    assert [printed.config.method[key] for key in keys] == ["scotm_printed_08", False, 40, 10_000]
    assert rounded.metrics["feasible"] and "20 stages" in rounded.config.method["label"]


def test_migrated_settings_are_whole_by_todays_schemas():
    for run in (record.config for record in [*EARLIER, *records.read(FIXTURES / "coil20.json")]):
        assert checked(run.model_dump() | {"preset": {"name": run.preset}}) == run


def test_earlier_runs_count_under_the_reading_that_their_settings_are_today():
    runs, book = EARLIER[-2:], catalogue()  # Table 1's, under its primary reading and under reg_factor_1
    where = {"method": "sparsity_constrained", "scaling": "max", "budget": 4}
    for reading, factor in (None, 1), (book.readings.by_name()["reg_factor_2"], 2):
        found = Evidence(runs, book, reading).matching(where)
        assert [run.config.method["reg_factor"] for run in found] == [factor]


@pytest.mark.parametrize(("cost", "faults"), [(0.5, ["misses its marginals"]), (None, [])])
def test_a_plan_of_the_first_release_that_missed_its_marginals_is_not_valid(cost, faults):
    stored = json.loads(RELEASED.read_text())
    stored["metrics"] |= {"col_marginal_error": 0.26, "transport_cost": cost}  # A matching has no such cost.
    assert validity.faults(records.Record.model_validate(stored)) == faults
