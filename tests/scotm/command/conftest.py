import json
import re
import shlex
import shutil
from pathlib import Path
from types import SimpleNamespace

import pytest

from scotm._command.cli.main import main

EXAMPLES = Path(__file__).parents[3] / "data" / "examples"


@pytest.fixture
def match(tmp_path, monkeypatch, capsys):
    """Runs `scotm match` among copies of the examples, after writing any `files`."""
    shutil.copytree(EXAMPLES, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)

    def run(line, files=None):
        for name, content in (files or {}).items():
            Path(name).write_bytes(content.encode() if isinstance(content, str) else content)
        code = main(["match", *shlex.split(line)])
        out, err = capsys.readouterr()
        return SimpleNamespace(code=code, out=out, err=err)

    return run


@pytest.fixture
def summary(match):
    """The JSON of a run that must succeed, with its matches also as a dictionary under "chosen"."""

    def run(line, files=None):
        result = match(f"{line} --json", files)
        assert result.code == 0, result.err
        record = json.loads(result.out)
        return record | {"chosen": {(m["row"], m["column"]): m["value"] for m in record["matches"]}}

    return run


@pytest.fixture
def refusal(match):
    """The message of a run that must fail with `code`."""

    def run(line, files=None, code=2):
        result = match(line, files)
        assert (result.code, result.out) == (code, "")
        return result.err

    return run


@pytest.fixture
def advised(refusal, summary):
    """The JSON of a run that is refused at first, and then gets the first flags that the refusal prints."""

    def run(line, files=None):
        dropped, flags = re.search(
            r"^  If .*, (?:leave out (\S+) and )?pass (--.*)$", refusal(line, files), re.M
        ).groups()
        line = re.sub(f"{dropped}( '.*?')?", "", line) if dropped else line
        return summary(f"{line} {flags}")

    return run
