"""Writes the client's options, signatures and models from the OpenAPI document."""

import json
import keyword
import subprocess
import sys
import textwrap
from collections.abc import Iterator
from pathlib import Path
from typing import Any

ROOT = Path(__file__).parents[1]
FOLDER = ROOT / "client" / "latent_credit" / "generated"

Schema = dict[str, Any]

_SCALARS = {"string": "str", "number": "float", "integer": "int", "boolean": "bool", "null": "None"}
_SOURCES = ("dataset_id", "columns", "job_id")
_HEAD = """\"\"\"{} Written by `make openapi`.\"\"\"

from __future__ import annotations

import datetime as dt
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal, TypedDict

"""
_UNIONS = "\nif TYPE_CHECKING:\n    from ..bodies import Parameters, Source\n"


class Writer:
    def __init__(self, document: Schema) -> None:
        self._paths, self._schemas = document["paths"], document["components"]["schemas"]
        self._used: list[str] = []
        self._kinds = {
            kind: self._schemas[_name(job)]
            for kind, job in self._schemas["Job"]["discriminator"]["mapping"].items()
        }
        data = self._schemas["Data"]["properties"]
        self._selection = {name: field for name, field in data.items() if name not in _SOURCES}

    def files(self) -> dict[str, str]:
        # First, since it finds the schemas that the options need.
        signatures = "".join(map(self._signature, self._kinds))
        options = "".join(self._typed_dicts())
        imports = f"from .options import ({', '.join(sorted(self._used))})\n"
        texts = {
            "signatures.py": _HEAD.format("The arguments of each operation.")
            + imports
            + _UNIONS
            + signatures,
            "options.py": _HEAD.format("The objects within a request.") + _UNIONS + options,
            "models.py": _HEAD.format("Each model's operations.") + "".join(self._models()),
            "kinds.py": _HEAD.format("What the client knows of each kind of job.") + self._facts(),
        }
        return {name: _formatted(name, text) for name, text in texts.items()}

    def _route(self, kind: str) -> Schema:
        return self._paths[f"/v1/{kind.replace('.', '/')}"]["post"]

    def _fields(self, kind: str) -> Schema:
        body = self._route(kind)["requestBody"]["content"]["application/json"]["schema"]
        return self._within(body)

    def _within(self, field: Schema) -> Schema:
        """The properties of the object that a field can hold."""
        references = [one["$ref"] for one in field.get("anyOf", [field]) if "$ref" in one]
        return self._schemas[_name(references[0])]["properties"]

    def _type(self, schema: Schema, field: str = "") -> str:
        if field == "join":
            return "Source | Sequence[Source]"
        if "$ref" in schema:
            name = _name(schema["$ref"])
            if name in ("Data", "JobReference", "CalibrationReference"):
                return "Source" if name == "Data" else "Parameters"
            if "properties" not in self._schemas[name]:
                return self._type(self._schemas[name])
            if name not in self._used:
                self._used.append(name)
            return name
        if members := schema.get("anyOf") or schema.get("oneOf"):
            return " | ".join(dict.fromkeys(map(self._type, members)))
        if "enum" in schema or "const" in schema:
            return f"Literal{schema.get('enum', [schema.get('const')])!r}"
        if schema.get("format") == "date":
            return "dt.date | str"
        if schema.get("type") == "array":
            return f"Sequence[{self._type(schema.get('items', {}))}]"
        if schema.get("type") == "object":
            values = schema.get("additionalProperties")
            return f"Mapping[str, {self._type(values) if isinstance(values, dict) else 'Any'}]"
        return _SCALARS.get(schema.get("type", ""), "Any")

    def _signature(self, kind: str) -> str:
        """A campaign also takes the options of its fit, and any call those of its data."""
        fields = dict(self._fields(kind))
        for fit in ("calibrate", "evaluate"):
            inner = self._within(fields[fit]) if fit in fields else {}
            fields |= {name: field for name, field in inner.items() if name not in fields}
        takes_data = fields.pop("data", None) and "simulate" not in fields
        if takes_data:
            fields |= {name: field for name, field in self._selection.items() if name not in fields}
        arguments = ["data: Source | None = None"] * bool(takes_data) + ["*"]
        arguments += [f"{name}: {self._type(field, name)} = ..." for name, field in fields.items()]
        notes = [
            f"{name}: {field['description']}"
            for name, field in fields.items()
            if "description" in field
        ]
        lines = [
            textwrap.fill(" ".join(note.split()), 92, subsequent_indent="    ") for note in notes
        ]
        text = "\n".join([textwrap.fill(self._route(kind)["description"], 88), "", *lines, ""])
        return f"\n\ndef {_identifier(kind)}({', '.join(arguments)}) -> None:\n{_docstring(text)}"

    def _typed_dicts(self) -> Iterator[str]:
        query = self._paths["/v1/datasets"]["post"]["parameters"]
        reading = {
            one["name"]: one["schema"]
            for one in query
            if one["in"] == "query" and one["name"] != "name"
        }
        yield self._typed_dict("ReadOptions", reading)
        for name in self._used:
            yield self._typed_dict(name, self._schemas[name]["properties"])

    def _typed_dict(self, name: str, fields: Schema) -> str:
        types = {field: self._type(schema, field) for field, schema in fields.items()}
        if any(map(keyword.iskeyword, types)):
            return f"\n\n{name} = TypedDict({name!r}, {types!r}, total=False)\n"
        lines = "".join(f"    {field}: {type_}\n" for field, type_ in types.items())
        return f"\n\nclass {name}(TypedDict, total=False):\n{lines}"

    def _models(self) -> Iterator[str]:
        yield "from ..flows import Bound, M\nfrom ..operations import operation\n"
        yield "from ..session import Session\nfrom . import signatures\n"
        start = (
            "    def __init__(self, session: Session) -> None:\n        super().__init__(session)\n"
        )
        models = list(dict.fromkeys(kind.partition(".")[0] for kind in self._kinds))
        for model in models:
            yield f"\n\nclass {_class(model)}(Bound[M]):\n"
            for kind in self._kinds:
                if kind.startswith(f"{model}."):
                    arguments = f"{kind!r}, signatures.{_identifier(kind)}"
                    yield f"    {kind.partition('.')[2]} = operation({arguments})\n"
        yield f"\n\nclass Models(Bound[M]):\n{start}"
        for model in models:
            name = _class(model)
            yield f"        self.{_identifier(model)}: {name}[M] = {name}(session)\n"

    def _facts(self) -> str:
        fields = {kind: self._fields(kind) for kind in self._kinds}
        tables = {
            name
            for own in fields.values()
            for name, field in own.items()
            if name != "data" and '/Data"' in json.dumps(field)
        }
        leads = {
            kind: [
                name
                for name, figure in self._within(
                    self._within(job["properties"]["result"])["summary"]
                ).items()
                if figure.get("x-lead") and name != "as_of"
            ]
            for kind, job in self._kinds.items()
        }
        names = {kind: list(own) for kind, own in fields.items()}
        return (
            f"FIELDS: dict[str, list[str]] = {names!r}\n"
            f"SELECTION = {list(self._selection)!r}\n"
            f"TABLE_FIELDS: list[str] = {sorted(tables)!r}\n"
            f"LEADS: dict[str, list[str]] = {leads!r}\n"
        )


def _name(reference: str) -> str:
    return reference.rpartition("/")[2]


def _identifier(name: str) -> str:
    return name.replace("-", "_").replace(".", "_")


def _class(model: str) -> str:
    return model.title().replace("-", "")


def _docstring(text: str) -> str:
    return textwrap.indent('"""' + text.replace("\\", "\\\\") + '"""\n', "    ")


def _formatted(name: str, text: str) -> str:
    ruff = [sys.executable, "-m", "ruff"]
    for command in (["check", "--fix-only", "--select", "I,F401,PYI016"], ["format"]):
        options = ["--quiet", "--stdin-filename", str(FOLDER / name)]
        text = subprocess.check_output([*ruff, *command, *options], input=text, text=True, cwd=ROOT)
    return text


def generate() -> dict[str, str]:
    return Writer(json.loads((ROOT / "openapi" / "openapi.json").read_text("utf-8"))).files()


if __name__ == "__main__":
    for file_name, content in generate().items():
        (FOLDER / file_name).write_text(content, "utf-8")
