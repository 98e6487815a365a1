"""The public Python surface: every name in a module's `__all__`."""

import importlib
import inspect
from pathlib import Path

import analysis

_PLAIN = (bool, int, float, str, type(None))


def public_names():
    """Each object by its dotted name."""
    root, found = Path(analysis.__file__).parents[1], {}
    for file in sorted(root.glob("*/**/*.py")):
        parts = file.relative_to(root).with_suffix("").parts
        if parts[0] in ("analysis", "synth", "presets") and "\n__all__" in file.read_text("utf-8"):
            module = importlib.import_module(".".join(parts).removesuffix(".__init__"))
            found |= {f"{module.__name__}.{name}": getattr(module, name) for name in module.__all__}
    return found


def parameters(thing):
    """As words: `name`, `name=default`, or `name=...` for a default that is no plain value.

    A `*` stands before those that must be named.
    """
    try:
        listed = inspect.signature(thing).parameters.values()
    except (TypeError, ValueError):
        return []
    words = []
    for each in (
        each for each in listed if each.kind not in (each.VAR_KEYWORD, each.VAR_POSITIONAL)
    ):
        words += ["*"] * (each.kind == each.KEYWORD_ONLY and "*" not in words)
        default = repr(each.default) if isinstance(each.default, _PLAIN) else "..."
        words.append(each.name if each.default is each.empty else f"{each.name}={default}")
    return words


def surface():
    """The parameters of each public name, and of each member that a public class defines."""
    found = {}
    for name, thing in public_names().items():
        found[name] = parameters(thing)
        for member in vars(thing) if inspect.isclass(thing) else ():
            if not member.startswith("_") and member not in getattr(thing, "__annotations__", ()):
                found[f"{name}.{member}"] = parameters(getattr(thing, member))
    return found
