"""Prints docs/blocks.md, from the blocks' GRC descriptions."""

import importlib
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from block_keywords import live_ids, python_call, python_keywords

yaml = importlib.import_module("yaml")  # it has no type stubs here

HEAD = """# Blocks

Written by `./dev format` from `grc/`, whose help text GRC shows too. A parameter's id is its name
in a `.grc` file. The column Python gives the keyword that takes its value, which may differ. Where
the block takes an object, it names the function that makes that object, and its keyword. A
[live](flowgraphs.md) parameter can change while the flowgraph runs.
"""


def range_of(parameter: dict[str, Any], block: dict[str, Any]) -> str:
    """Its options, or the check that bounds it, which may name other parameters too."""
    checks = [check.strip("${ }") for check in block.get("asserts", [])]
    own = [check for check in checks if re.search(rf"\b{parameter['id']}\b", check)]
    alone = [
        check
        for check in own
        if re.search(rf"(^|<=? |\(|in ){parameter['id']}(\)| <| >| ==| %)", check)
    ]
    return ", ".join(f"`{item}`" for item in parameter.get("options") or (alone or own)[:1])


def _is_setting(parameter: dict[str, Any]) -> bool:
    """False for a widget's place, and for a remark that GRC shows as a list of one option."""
    return parameter["dtype"] != "gui_hint" and len(parameter.get("options", [])) != 1


def section(block: dict[str, Any]) -> Iterator[str]:
    yield f"\n### {block['label']} (`{block['id']}`)\n\n{block['documentation']}\n"
    if call := python_call(block):
        yield f"\nIn Python: `{call}`\n"
    keywords = python_keywords(block)
    parameters = [item for item in block.get("parameters", []) if _is_setting(item)]
    if parameters:
        yield "\n| Parameter | Id | Python | Default | Range | Live |\n|---|---|---|---|---|---|\n"
    for item in parameters:
        default = f"`{item['default']}`" if item.get("default") else ""
        python = ", ".join(f"`{text}`" for text in keywords.get(item["id"], [])) or "GRC only"
        yield f"| {item['label']} | `{item['id']}` | {python} | {default} | "
        yield f"{range_of(item, block)} | "
        yield f"{'yes' if item['id'] in live_ids(block) else ''} |\n"


def page() -> Iterator[str]:
    paths = (Path(__file__).resolve().parents[1] / "grc").glob("*.block.yml")
    blocks = sorted(
        (yaml.safe_load(path.read_text()) for path in paths), key=lambda block: block["label"]
    )
    yield HEAD
    for category in sorted({block["category"] for block in blocks}):
        yield f"\n## {category.split('/')[1]}\n"
        for block in blocks:
            if block["category"] == category:
                yield from section(block)


if __name__ == "__main__":
    print(*page(), sep="", end="")
