"""Reading a YAML file into a model, with errors that name the line."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails
from ruamel.yaml import YAML
from ruamel.yaml.error import MarkedYAMLError, YAMLError

from wakeline.errors import WakelineError

Model = TypeVar("Model", bound=BaseModel)

_PLAIN_WORDS = {
    "missing": "is missing. Add it.",
    "model_type": "must hold keys with values.",
    "dict_type": "must hold keys with values.",
    "list_type": "must be a list. Start each item with '- ', or put them in [ ].",
    "string_type": "must be text. Put it in quotes, as a value that starts with { needs.",
    "too_short": "must not be empty.",
}


@dataclass(frozen=True)
class YamlFile:
    path: Path
    data: Any

    @classmethod
    def read(cls, path: Path) -> "YamlFile":
        try:
            return cls(path, YAML().load(path.read_bytes()))
        except OSError as error:
            raise WakelineError(path, f"cannot be read: {error.strerror}.") from error
        except MarkedYAMLError as error:
            line = error.problem_mark.line + 1 if error.problem_mark else 1
            cause = str(error.problem).split(" with value")[0]
            fix = (
                "Keep one of the two."
                if "duplicate" in cause
                else "Check the indentation, and quote values that start with { or *, hold ': ', "
                "or hold braces and stand inside { }."
            )
            raise WakelineError(f"{path}:{line}", f"not valid YAML: {cause}. {fix}") from error
        except (YAMLError, ValueError) as error:
            cause = str(error).splitlines()[0]
            raise WakelineError(path, f"not valid YAML: {cause}. Is it UTF-8 text?") from error

    def where(self, *keys: str | int) -> str:
        """`file:line: key.path`, on the line of the deepest of `keys` that is in the file."""
        node, line, trail = self.data, 0, ""
        for key in keys:
            if isinstance(node, list) and isinstance(key, int):
                line, node, trail = node.lc.item(key)[0], node[key], f"{trail}[{key + 1}]"  # type: ignore[attr-defined]
                continue
            trail += f".{key}"
            found = [k for k in node if str(k) == str(key)] if isinstance(node, dict) else []
            if found and found[0] in (node.lc.data or {}):  # a merged key has no line of its own
                line = node.lc.key(found[0])[0]
            node = node[found[0]] if found else None
        return f"{self.path}:{line + 1}" + (f": {trail.lstrip('.')}" if trail else "")

    def validate(self, model: type[Model]) -> Model:
        try:
            return model.model_validate(self.data)
        except ValidationError as error:
            raise self._explain(error.errors()[0]) from error

    def _explain(self, error: ErrorDetails) -> WakelineError:
        keys = [key for key in error["loc"] if key != "[key]"]
        keys += error.get("ctx", {}).get("keys", ())
        message = _PLAIN_WORDS.get(error["type"], error["msg"].removeprefix("Value error, "))
        if message.startswith("Input should"):
            message = f"'{error['input']}' {message.removeprefix('Input ')}."
        return WakelineError(self.where(*keys), message)
