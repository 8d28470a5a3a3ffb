"""The base of every record that is stored or shown as JSON."""

import ast
import inspect
from collections.abc import Iterator
from itertools import pairwise
from textwrap import dedent

from pydantic import BaseModel, ConfigDict, GetJsonSchemaHandler
from pydantic.json_schema import JsonSchemaValue
from pydantic_core import CoreSchema


class Frozen(BaseModel):
    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        allow_inf_nan=False,
        validate_by_name=True,
        serialize_by_alias=True,
        defer_build=True,
    )

    @classmethod
    def __get_pydantic_json_schema__(cls, core: CoreSchema, handler: GetJsonSchemaHandler) -> JsonSchemaValue:
        """The docstring under a field describes it. pydantic would read those on import, which slows every command."""
        schema = handler(core)
        properties = handler.resolve_ref_schema(schema).get("properties", {})
        texts = {name: text for each in reversed(cls.__mro__) for name, text in _docstrings(each)}
        for name, field in cls.model_fields.items():
            if (text := texts.get(name)) and (key := field.alias or name) in properties:
                properties[key].setdefault("description", text)
        return schema


def _docstrings(model: type) -> Iterator[tuple[str, str | None]]:
    """Of the fields that the class itself declares."""
    if not issubclass(model, Frozen):
        return
    try:
        definition = ast.parse(dedent(inspect.getsource(model))).body[0]
    except (OSError, TypeError):  # A class that was typed in a notebook has no source.
        return
    for statement, following in pairwise([*ast.iter_child_nodes(definition), None]):
        match statement, following:
            case ast.AnnAssign(target=ast.Name(id=name)), ast.Expr(value=ast.Constant(value=str(text))):
                yield name, inspect.cleandoc(text)
            case ast.AnnAssign(target=ast.Name(id=name)), _:
                yield name, None
