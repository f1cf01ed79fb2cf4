"""Reads from a GRC block's templates each parameter's Python keyword, and whether it is live."""

import ast
import functools
import inspect
import re
from collections.abc import Iterator
from typing import Any


def _imported(block: dict[str, Any]) -> dict[str, Any]:
    """The names that the block's imports give its template."""
    names: dict[str, Any] = {}
    exec(block["templates"]["imports"], {}, names)
    return names


def keywords_of(block: dict[str, Any], path: str) -> list[str]:
    """The arguments, in order, of what the template calls as `mclab.adc.draw` or the like."""
    root, *attributes = path.split(".")
    target = functools.reduce(getattr, attributes, _imported(block)[root])
    function = target.__init__ if inspect.isclass(target) else target
    if inspect.isfunction(function):
        names = list(inspect.signature(function).parameters)
    else:  # pybind11 gives the signature only in the first line of its help that has one
        line = next(line for line in function.__doc__.splitlines() if re.search(r"\(\w+: ", line))
        names = re.findall(r"(?:\(|, )(\w+): ", line)
    return [name for name in names if name != "self"]


def _branches(template: str) -> list[str]:
    """The template once for each way through its lines `% if`, which are not nested."""
    choice = re.search(r"^% if .*?^% endif", template, re.M | re.S)
    if not choice:
        return [template]
    before, after = template[: choice.start()], template[choice.end() :]
    bodies = re.split(r"^%.*\n?", choice[0], flags=re.M)[1:-1]
    return [text for body in bodies for text in _branches(before + body + after)]


def _calls(block: dict[str, Any]) -> Iterator[ast.Call]:
    """The template's call in each of its branches, with each parameter as a name."""
    templates = block["templates"]
    for branch in _branches(templates.get("make") or templates["var_make"]):
        text = re.sub(r"'?\$\{([^{}]*)\}'?", r"(\1)", re.sub(r"^(<%|self\.).*\n", "", branch))
        statement = ast.parse(text.replace("\\\n", "\n").split("\n(win)")[0]).body[0]
        assert isinstance(statement, ast.Expr) and isinstance(statement.value, ast.Call)
        yield statement.value


def _path_of(block: dict[str, Any], node: ast.AST) -> str:
    """The dotted name of the library's function that this calls, or nothing."""
    if not isinstance(node, ast.Call):
        return ""
    if isinstance(node.func, ast.Attribute) and isinstance(node.func.value, ast.Call):
        return f"mclab.adc.{node.func.attr}"  # the only object whose methods a template calls
    name = ast.unparse(node.func)
    return name if " " not in name and name.split(".")[0] in _imported(block) else ""


def _uses(block: dict[str, Any], call: ast.Call, outermost: bool) -> Iterator[tuple[str, str]]:
    """(parameter, what to write in Python) for each parameter in a call to the library."""
    path = _path_of(block, call)
    if isinstance(call.func, ast.Attribute) and isinstance(call.func.value, ast.Call):
        yield from _uses(block, call.func.value, False)
    named = [(item.arg or "", item.value) for item in call.keywords]
    for keyword, value in [*zip(keywords_of(block, path), call.args), *named]:
        text = keyword if outermost else f"{path.removeprefix('mclab.')}({keyword}=)"
        if isinstance(value, ast.Call) and _path_of(block, value):
            yield from _uses(block, value, False)
        else:
            yield from ((node.id, text) for node in ast.walk(value) if isinstance(node, ast.Name))


def python_call(block: dict[str, Any]) -> str:
    """The constructor with its keywords, or nothing for a variable, which has several."""
    if "make" not in block["templates"]:
        return ""
    path = _path_of(block, next(_calls(block)))
    target = path.replace("_qt", ".qt")
    if "." not in path:
        target = f"{_imported(block)[path].__module__.removeprefix('gnuradio.')}.{path}"
    return f"{target}({', '.join(keywords_of(block, path))})"


def python_keywords(block: dict[str, Any]) -> dict[str, list[str]]:
    """For each parameter's id, the keywords that its value goes into."""
    found: dict[str, list[str]] = {}
    for call in _calls(block):
        for name, text in _uses(block, call, "make" in block["templates"]):
            found[name] = list(dict.fromkeys([*found.get(name, []), text]))
    return found


def live_ids(block: dict[str, Any]) -> list[str]:
    """The parameters that the callbacks pass on in as many places as the constructor takes them."""
    templates = block["templates"]
    made, called = templates.get("make", ""), " ".join(templates.get("callbacks", []))

    def uses(name: str, text: str) -> int:
        return len(re.findall(rf"\$\{{[^}}]*\b{name}\b", text))

    names = [parameter["id"] for parameter in block.get("parameters", [])]
    return [name for name in names if uses(name, called) >= max(1, uses(name, made))]
