import gzip
import json
from pathlib import Path

from experiments import records
from experiments.config import resolve
from experiments.harness import studies

RELEASED = Path(__file__).parent / "records/format1.json"  # written by commit edbb624, on generated clouds


def test_a_released_record_opens_whole():
    (record,) = records.read(RELEASED)
    assert record.model_dump(mode="json", exclude_unset=True) == json.loads(RELEASED.read_text())


def test_its_settings_still_name_the_same_run():
    overrides = "experiment=clouds experiment.points=4 method=scotm_certified preset=smoke keep_plan=true"
    (record,) = records.read(RELEASED)
    assert resolve(studies.composed(*overrides.split())).identity() == record.config.identity()


def test_compressed_records_open(tmp_path):
    (tmp_path / "runs.jsonl.gz").write_bytes(gzip.compress(2 * RELEASED.read_bytes()))
    assert records.read(tmp_path / "runs.jsonl.gz", RELEASED) == 3 * records.read(RELEASED)
