"""Checks a list of [schema name, document] with python3-jsonschema, and prints a line for each fault."""
import json
import pathlib
import sys

from jsonschema import Draft202012Validator, RefResolver


def close(node):
    """The published schemas leave room for new keys. Here a key that they do not describe is a fault."""
    if "properties" in node and "type" in node:
        node.setdefault("additionalProperties", False)
    return node


folder = pathlib.Path(__file__).with_name("schemas")
schemas = {
    path.as_uri(): json.loads(path.read_text("utf-8"), object_hook=None if path.stem == "product" else close)
    for path in folder.glob("*.json")
}
documents = json.loads(pathlib.Path(sys.argv[1]).read_text("utf-8"))
for name in {name for name, _ in documents}:
    Draft202012Validator.check_schema(schemas[(folder / f"{name}.json").as_uri()])
for name, document in documents:
    uri = (folder / f"{name}.json").as_uri()
    validator = Draft202012Validator(schemas[uri], resolver=RefResolver(uri, schemas[uri], store=schemas))
    for fault in validator.iter_errors(document):
        print(name, "/".join(map(str, fault.absolute_path)), fault.message[:200])
