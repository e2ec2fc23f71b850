"""Describe a surface as plain data, and say what a later one has lost. Imports nothing of the project."""

import argparse
import contextlib
import dataclasses
import inspect
import io
import json
import os
import pkgutil
import runpy
import subprocess
import sys
import typing
import warnings
from pathlib import Path
from unittest import mock

HERE = Path(__file__).parent
ROOT = HERE.parents[1]
FIXTURES = HERE / "fixtures"
SECOND_RELEASE = FIXTURES / "second_release"  # excerpts of what b81283b published
GROWING = ("members", "choices", "bases", "keys", "rules", "files")  # lists that may gain entries


def released(name):
    return json.loads((HERE / "released" / f"{name}.json").read_text())


def lost(old, new, place=""):
    """What `new` lacks of `old`, as sentences. A dict may gain keys, and a list in GROWING entries."""
    key = place.rpartition("/")[2]
    if isinstance(old, dict) and isinstance(new, dict):
        faults = [f"{place}/{name} is gone" for name in old if name not in new]
        shared = [name for name in old if name in new]
        return faults + [fault for name in shared for fault in lost(old[name], new[name], f"{place}/{name}")]
    if isinstance(old, list) and isinstance(new, list):
        if key == "arguments":
            return [f"{place}: {fault}" for fault in _lost_arguments(old, new)]
        if key in GROWING:
            return [f"{place}: {name} is gone" for name in old if name not in new]
        if len(old) == len(new):
            pairs = enumerate(zip(old, new, strict=True))
            return [fault for index, pair in pairs for fault in lost(*pair, f"{place}/{index}")]
    return [] if old == new else [f"{place} was {old!r} and is {new!r}"]


def _lost_arguments(old, new):
    """Each argument is a line `kind name` or `kind name=default`."""
    before, after = (dict(line.partition("=")[::2] for line in lines) for lines in (old, new))
    for name, default in before.items():
        if name not in after:
            yield f"{name} is gone"
        elif default and default != after[name]:
            yield f"{name} had the default {default} and has {after[name] or 'none'}"
    for name, default in after.items():
        if name not in before and not default and not name.startswith("var_"):
            yield f"{name} is new and required"
    first, now = ([name for name in names if name.startswith("positional")] for names in (before, after))
    if now[: len(first)] != first:
        yield f"the order was {first} and is {now}"


def describe(path):
    """The surface of what a dotted path names."""
    thing = pkgutil.resolve_name(path)
    if typing.get_origin(thing) is typing.Literal:
        return {"choices": list(typing.get_args(thing))}
    return _class(thing) if inspect.isclass(thing) else {"arguments": arguments(thing)}


def arguments(function):
    return [
        f"{found.kind.name.lower()} {found.name}"
        + ("" if found.default is found.empty else f"={found.default!r}")
        for found in inspect.signature(function).parameters.values()
        if not found.name.startswith("_") and found.name != "self"
    ]


def _class(cls):
    project = ("scotm", "baselines", "experiments")
    own = [base for base in cls.__mro__ if base.__module__.partition(".")[0] in project]
    names = {name for base in own for name in vars(base) if not name.startswith(("_", "model_"))}
    members = {name: inspect.getattr_static(cls, name) for name in sorted(names)}
    found = {
        "members": [name for name, member in members.items() if isinstance(member, property)],
        "methods": {
            name: {"arguments": arguments(member)}
            for name, member in members.items()
            if inspect.isfunction(member)
        },
    }
    if dataclasses.is_dataclass(cls):
        found["members"] += [field.name for field in dataclasses.fields(cls) if field.name[0] != "_"]
    if issubclass(cls, BaseException):
        found["bases"] = [base.__name__ for base in cls.__mro__[1:-2]]
    if not issubclass(cls, BaseException) or inspect.isfunction(cls.__init__):
        found["arguments"] = arguments(cls)
    return {key: value for key, value in found.items() if value}


def run(module, *args):
    """The exit code and standard output of `python -m module args`, without the cost of a new process."""
    out = io.TextIOWrapper(io.BytesIO(), encoding="utf-8", write_through=True)
    code = 0
    with (
        mock.patch.object(sys, "argv", [module, *map(str, args)]),
        contextlib.redirect_stdout(out),
        warnings.catch_warnings(),
    ):
        warnings.filterwarnings("ignore", ".* found in sys.modules", RuntimeWarning)
        try:
            runpy.run_module(module, run_name="__main__")
        except SystemExit as end:
            code = 1 if isinstance(end.code, str) else end.code or 0
    return code, out.buffer.getvalue().decode()


def flags(module):
    """The flags of `python -m module`, from the parser that it is about to use."""
    with mock.patch.object(argparse.ArgumentParser, "parse_args", autospec=True) as parse:
        parse.side_effect = SystemExit
        run(module)
    return _parser(parse.call_args.args[0])


def _parser(parser):
    found = {"arguments": [], "options": {}}
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            found["commands"] = {name: _parser(command) for name, command in action.choices.items()}
            continue
        position = sum(line.startswith("positional") for line in found["arguments"])
        for name in action.option_strings or [f"#{position}"]:
            kind = "flag" if action.option_strings else "positional"
            optional = not action.required or action.nargs in ("*", argparse.REMAINDER)
            found["arguments"].append(f"{kind} {name}" + ("=optional" if optional else ""))
            unset = (argparse.SUPPRESS, False, [], action.choices)  # "every choice" grows with the choices
            default = None if action.default in unset else action.default
            default = default.relative_to(ROOT) if str(default).startswith(str(ROOT)) else default
            details = {"values": action.nargs or int(action.nargs is None)}
            details |= {} if default is None else {"default": str(default)}
            details |= {"choices": list(action.choices)} if action.choices else {}
            found["options"][name] = details
    return found


def config_keys():
    """The keys of each file in conf/, with those that it takes from a neighbour. Of a study, its name."""
    import yaml

    def keys(tree, prefix=""):
        for key, value in tree.items():
            yield from keys(value, f"{prefix}{key}.") if isinstance(value, dict) else [prefix + key]

    def read(file):
        tree = yaml.safe_load(file.read_text())
        found = set()
        for entry in tree.pop("defaults", []):
            if isinstance(entry, dict):
                found |= {group for group in entry if group.isidentifier()}
            elif entry != "_self_":
                found |= read(file.parent / f"{entry}.yaml")
        return found | {key for key in keys(tree) if not key.startswith("hydra.callbacks")}

    conf = ROOT / "conf"
    files = {file.relative_to(conf).with_suffix("").as_posix(): file for file in sorted(conf.rglob("*.yaml"))}
    studies = [name for name in files if name.startswith("study/")]
    groups = {name: {"keys": sorted(read(file))} for name, file in files.items() if name not in studies}
    return groups | {"study": {"choices": [name.removeprefix("study/") for name in studies]}}


def python(*args, cwd):
    """What `python -m args` prints. A copy of the suite in `cwd` comes before the checkout's."""
    command = [sys.executable, "-m", *map(str, args)]
    env = os.environ | {"PYTHONPATH": f"{cwd}{os.pathsep}{ROOT}"}
    done = subprocess.run(command, cwd=cwd, env=env, capture_output=True, text=True, timeout=600)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def snakemake_targets(folder):
    """The rules, and the files that `all` builds, in the copy that `scotm reproduce` makes in `folder`.

    This is a listing, since a dry run expands every study and takes half a minute.
    """
    (folder / "listing.smk").write_text(
        'include: "Snakefile"\n'
        "import json\n"
        'Path("files.json").write_text(json.dumps(list(map(str, rules.all.input))))\n'
    )
    options = ["--snakefile", "listing.smk", "--list-rules", "--config", "preset=smoke", "data=generated"]
    lines = python("scotm", "reproduce", folder, *options, cwd=folder).splitlines()
    return {
        "rules": sorted(line.split()[0] for line in lines if line),
        "files": sorted(json.loads((folder / "files.json").read_text())),
    }
