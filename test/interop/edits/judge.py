"""Reads files as their owners would. For each path in the JSON list on standard input, prints a line with the file's
documents, in which every scalar is a text that names its type. With the argument `libyaml`, that library reads the
YAML in place of PyYAML's own parser. A `.syntax` file is YAML that is only parsed."""
import json, sys
from collections.abc import Mapping

import cbor2, msgpack, yaml


class Loader(yaml.CSafeLoader if sys.argv[1] == "libyaml" else yaml.SafeLoader):
    pass


class Tagged:
    def __init__(self, tag, value):
        self.tag, self.value = tag, value


def tagged(loader, tag, node):
    if isinstance(node, yaml.ScalarNode):
        return Tagged(tag, loader.construct_scalar(node))
    read = loader.construct_sequence if isinstance(node, yaml.SequenceNode) else loader.construct_mapping
    return Tagged(tag, read(node, deep=True))


Loader.add_multi_constructor("", tagged)


def show(value):
    if isinstance(value, list):
        return [show(item) for item in value]
    if isinstance(value, Mapping):
        return {key if isinstance(key, str) else f"={key!r}": show(item) for key, item in value.items()}
    if isinstance(value, Tagged):
        return f"{value.tag} {json.dumps(show(value.value), sort_keys=True)}"
    return f"str {value}" if isinstance(value, str) else f"{type(value).__name__} {value!r}"


def read(path):
    data = open(path, "rb").read()
    if path.endswith(".syntax"):
        return [node.id for node in yaml.compose_all(data, Loader)]
    if path.endswith(".msgpack"):
        return [msgpack.unpackb(data, strict_map_key=False)]
    if path.endswith(".cbor"):
        return [cbor2.loads(data)]
    if path.endswith((".json", ".avsc")):
        return [json.loads(data)]
    return [document for document in yaml.load_all(data, Loader) if document is not None]


for path in json.load(sys.stdin):
    try:
        print(json.dumps(show(read(path))))
    except Exception as error:
        print(json.dumps(f"unreadable: {error}"))
