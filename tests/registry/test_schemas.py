"""The published JSON Schemas. Run this file as a script to write them anew."""

import json
from pathlib import Path

import pytest
from jsonschema import Draft202012Validator
from pydantic.json_schema import GenerateJsonSchema

from fibrelab.model.material import Material
from fibrelab.model.results import Results

FOLDER = Path(__file__).resolve().parents[2] / "docs" / "schemas"
MODELS = {"results-1.json": Results, "material-1.json": Material}


class Published(GenerateJsonSchema):
    def field_title_should_be_set(self, schema):
        return False

    def model_schema(self, schema):
        """A later release may add keys, and a reader that validates must not break on them."""
        return {
            key: value for key, value in super().model_schema(schema).items() if key != "additionalProperties"
        }


def current(model):
    schema = model.model_json_schema(mode="serialization", schema_generator=Published)
    schema["title"] = schema["properties"]["schema"]["const"]
    schema["required"].insert(0, "schema")
    return {"$schema": Published.schema_dialect, **schema}


def published(name):
    return json.loads((FOLDER / name).read_text(encoding="utf-8"))


@pytest.mark.parametrize("name", MODELS)
def test_the_published_schema_is_current(name):
    Draft202012Validator.check_schema(published(name))
    assert published(name) == current(MODELS[name]), "Run: python tests/registry/test_schemas.py"


def test_real_documents_are_valid_and_spoiled_ones_are_not(filled):
    documents = {"results-1.json": filled.results("B1"), "material-1.json": filled.material("M")}
    for name, record in documents.items():
        validator, document = Draft202012Validator(published(name)), record.model_dump(mode="json")
        validator.validate(document)
        validator.validate(document | {"added_later": 1})
        assert not validator.is_valid(document | {"schema": "fibrelab.other/1"})
        assert not validator.is_valid(document | {"statistics": {"f_R1": {"n": 3, "mean_MPa": "5"}}})


if __name__ == "__main__":
    for file_name, each in MODELS.items():
        text = json.dumps(current(each), indent=2, ensure_ascii=False)
        (FOLDER / file_name).write_text(f"{text}\n", encoding="utf-8", newline="\n")
