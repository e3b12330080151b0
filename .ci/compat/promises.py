"""promises.py TREE EXAMPLES lists what a source tree of lrm offers its users, one fact a line.

A fact is worded so that an addition leaves it true, while a removal or a change does not.
"""

import ast
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

Facts = Iterator[str]

# These run in order, in a copy of examples/campaign. They reach the JSON keys that are table headers or belong to
# unexported types. scripts/structtags lists the keys of exported types, including those that few inputs produce.
COMMANDS = [
    "design design.yaml -o design.csv",
    "design design.yaml --format json",
    "campaign",
    "campaign --status --format json",
    "ingest runs/*/case.out --channel TwrBsMyt=4 --mean GenPwr --format json",
    "fatigue fatigue.yaml --format json",
    "train catalogue.csv --method quadratic --folds 0 --format json",
    "train catalogue.csv --method quadratic --format json",
    "eval model.lrm design.csv --std --scatter --gradient --format json",
    "validate model.lrm catalogue.csv --format json",
    "inspect iea15mw --format json",
    "predict ../sites/farm.yaml --format json",
    "predict ../sites/soil.yaml --format json",
    "compare ../sites/class-ic.yaml --sweep shear=0.1,0.2 --format json",
    "structure iea15mw --force 1e6,0,0 --format json",
]


def run(arguments: list[str], folder: Path, **environment: str) -> str:
    done = subprocess.run(arguments, cwd=folder, env=os.environ | environment, capture_output=True, text=True)
    if done.returncode != 0:
        sys.exit(f"{' '.join(arguments)} failed in {folder}:\n{done.stderr}")
    return done.stdout


def command_facts(tree: Path, examples: Path) -> Facts:
    """Builds the command, and yields its flags and the JSON keys that it prints."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = shutil.copytree(examples, Path(scratch, "examples")) / "campaign"
        lrm = str(Path(scratch, "lrm"))
        overlay = Path(scratch, "overlay.json")
        added = {str(tree / "cmd/lrm/list_flags.go"): str(Path(__file__).resolve().with_name("list_flags.go"))}
        overlay.write_text(json.dumps({"Replace": added}))
        run(["go", "build", "-buildvcs=false", "-overlay", str(overlay), "-o", lrm, "./cmd/lrm"], tree)
        run(["go", "build", "-buildvcs=false", "-o", str(folder / "toy"), "./examples/campaign/toysolver"], tree)

        yield from run([lrm], folder, LRM_LIST_FLAGS="1").splitlines()
        for command in COMMANDS:
            printed = run([lrm, *command.split()], folder)
            if command.endswith("--format json"):
                yield from json_facts(json.loads(printed), f"JSON of lrm {command.split()[0]}: ")


def json_facts(value: Any, path: str) -> Facts:
    if isinstance(value, dict):
        for key, item in value.items():
            yield from json_facts(item, f"{path}.{key}")
    elif isinstance(value, list):
        for item in value:
            yield from json_facts(item, f"{path}[]")
    elif value is not None:
        kinds = {bool: "boolean", str: "string"}
        yield f"{path} is a {kinds.get(type(value), 'number')}"


def schema_facts(schema: dict[str, Any], definitions: dict[str, Any], path: str, parents: tuple[str, ...]) -> Facts:
    """Yields each key and each allowed value by its path, since the names of the definitions may change."""
    name = schema.get("$ref", "").rpartition("/")[2]
    if name and name not in parents:
        yield from schema_facts(definitions[name], definitions, path, (*parents, name))
    for form in schema.get("allOf", []) + schema.get("anyOf", []) + schema.get("oneOf", []):
        yield from schema_facts(form, definitions, path, parents)
    for value in schema.get("enum", []):
        yield f"{path} may be {value!r}"
    types = schema.get("type", [])
    for kind in [types] if isinstance(types, str) else types:
        if kind != "null":
            yield f"{path} takes {kind}"
    children = {f".{key}": child for key, child in schema.get("properties", {}).items()}
    children |= {"[]": schema.get("items"), ".*": schema.get("additionalProperties")}
    for step, child in children.items():
        if isinstance(child, dict):
            yield f"{path}{step} exists"
            yield from schema_facts(child, definitions, path + step, parents)


def header_facts(text: str) -> Facts:
    """Yields the macros, constants and declarations of lrm.h. Comments and parameter names may change."""
    text = re.sub(r"/\*.*?\*/|//[^\n]*", "", text, flags=re.DOTALL)
    for macro in re.findall(r"(?m)^#define .*", text):
        yield f"lrm.h has {macro.strip()}"
    text = re.sub(r'(?m)^#.*|^extern "C" \{|^\}$', "", text)
    for declaration in text.split(";"):
        declaration = " ".join(declaration.split())
        if enum := re.fullmatch(r"(enum \w+) \{(.*)\}", declaration):
            value = -1
            for member in filter(str.strip, enum[2].split(",")):
                name, _, given = member.partition("=")
                value = int(given, 0) if given else value + 1
                yield f"lrm.h has {name.strip()} = {value} in {enum[1]}"
        elif declaration:
            yield "lrm.h has " + re.sub(r"(?<=[\w*]) ?(?<=[ *])\w+(?=[,)])", "", declaration)


def python_facts(package: Path) -> Facts:
    """Yields the names in __all__ with their members. It reads the source, so the library need not be built."""
    definitions: dict[str, ast.ClassDef | ast.FunctionDef] = {}
    public: list[str] = []
    for file in package.glob("*.py"):
        for node in ast.parse(file.read_text()).body:
            if isinstance(node, (ast.ClassDef, ast.FunctionDef)):
                definitions[node.name] = node
            elif isinstance(node, ast.Assign) and ast.unparse(node.targets[0]) == "__all__":
                public += ast.literal_eval(node.value)
    for name in public:
        yield f"Python lrm.{name} exists"
        definition = definitions.get(name)
        if isinstance(definition, ast.ClassDef):
            yield from class_facts(definition, definitions, f"Python lrm.{name}")
        elif definition:
            yield from signature_facts(definition, f"Python lrm.{name}")


def class_facts(cls: ast.ClassDef, definitions: dict[str, ast.ClassDef | ast.FunctionDef], path: str) -> Facts:
    for base in cls.bases:
        name = ast.unparse(base).rpartition(".")[2]
        parent = definitions.get(name)
        if isinstance(parent, ast.ClassDef):
            yield from class_facts(parent, definitions, path)
        if name.endswith(("Error", "Warning")):
            yield f"{path} is a {name}"
    fields = [ast.unparse(node.target) for node in cls.body if isinstance(node, ast.AnnAssign)]
    for position, field in enumerate(fields):
        if is_public(field):
            yield f"{path}.{field} is field {position}"
    for node in ast.walk(cls):
        if isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Store):
            if ast.unparse(node.value) == "self" and is_public(node.attr):
                yield f"{path}.{node.attr} is an attribute"
    for method in cls.body:
        if isinstance(method, ast.FunctionDef) and is_public(method.name):
            if any(ast.unparse(decorator).endswith("property") for decorator in method.decorator_list):
                yield f"{path}.{method.name} is an attribute"
            else:
                yield from signature_facts(method, f"{path}.{method.name}")


def is_public(name: str) -> bool:
    return not name.startswith("_") or name.endswith("__")


def signature_facts(function: ast.FunctionDef, path: str) -> Facts:
    arguments = function.args
    positional = arguments.posonlyargs + arguments.args
    for position, argument in enumerate(positional):
        yield f"{path} takes {argument.arg} at position {position}"
    for argument in arguments.args + arguments.kwonlyargs:
        yield f"{path} takes {argument.arg} by name"
    defaults = [None] * (len(positional) - len(arguments.defaults)) + arguments.defaults + arguments.kw_defaults
    required = []
    for argument, default in zip(positional + arguments.kwonlyargs, defaults):
        if default is None:
            required.append(argument.arg)
        else:
            yield f"{path} has the default {argument.arg}={ast.unparse(default)}"
    yield f"{path} requires exactly ({', '.join(required)})"


def all_facts(tree: Path, examples: Path) -> Facts:
    yield from command_facts(tree, examples)
    for file in tree.glob("schemas/*.json"):
        schema = json.loads(file.read_text())
        yield from schema_facts(schema, schema["definitions"], f"{file.name}: ", ())
    yield from header_facts((tree / "bindings/c/lrm.h").read_text())
    yield from python_facts(tree / "bindings/python/src/lrm")


if __name__ == "__main__":
    for fact in all_facts(Path(sys.argv[1]).resolve(), Path(sys.argv[2])):
        print(fact)
