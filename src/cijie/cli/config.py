"""Options from a TOML file. A flag beats the file, which beats the default."""

import argparse
import tomllib
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from cijie.cli.storage import storage_for
from cijie.environment.installation import PROFILES
from cijie.errors import InputError


def apply_config(
    parser: argparse.ArgumentParser, args: argparse.Namespace, every_parser: Iterable[argparse.ArgumentParser]
) -> None:
    """Make the file's values the parser's defaults. One file can serve several commands: each takes what it knows."""
    values = {key.replace("-", "_"): value for key, value in _read(args.config).items()}
    if "no_fold" in values and isinstance(values["no_fold"], bool):
        values["fold"] = not values.pop("no_fold")
    for pair in (("input", "input_table"), ("output", "output_table")):
        if any(getattr(args, name, None) for name in pair):  # a flag for one replaces the file's choice of the other
            values = {key: value for key, value in values.items() if key not in pair}
    options = _options(parser)
    if foreign := values.keys() - options.keys():
        for other in every_parser:
            foreign -= _options(other).keys()
    if foreign:
        raise InputError(f"{args.config}: no command has an option named {', '.join(sorted(foreign))}")
    settings = values.pop("set", {})
    if not isinstance(settings, dict):
        raise InputError(f"{args.config}: `set` must be a table of method parameters")
    flagged_method = getattr(args, "method", None)
    configured_method = values.get("method", flagged_method)
    # The --method of `evaluate` may repeat, so its value is a list.
    if flagged_method and flagged_method not in (configured_method, [configured_method]):
        settings = {}  # they belong to the method that the flag replaced
    configured: set[str] = set()  # the options that take their values from the file
    parser.set_defaults(configured_settings=settings, configured=configured)
    for key in values.keys() & options.keys():
        action = options[key]
        if getattr(args, action.dest) == action.default:  # else a flag that appends would add to the file's list
            configured.add(action.dest)
            try:
                parser.set_defaults(**{action.dest: _converted(action, values[key])})
            except (ValueError, TypeError, argparse.ArgumentTypeError) as error:
                raise InputError(f"{args.config}: {key} = {values[key]!r} is not valid: {error}") from error


def _read(name: str) -> dict[str, Any]:
    from cijie.files.textfile import decode_text

    profile = PROFILES / f"{name}.toml"
    path = str(profile) if "/" not in name and profile.is_file() and not Path(name).is_file() else name
    with storage_for(path) as storage:
        if not storage.exists(path):
            profiles = ", ".join(sorted(each.stem for each in PROFILES.glob("*.toml")))
            raise InputError(f"{name} is neither a file nor a profile; the profiles are {profiles}")
        text = decode_text(storage.read(path), name)
    try:
        return tomllib.loads(text.replace("\r\n", "\n").replace("\r", "\n"))
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{name} is not valid TOML: {error}") from error


def _options(parser: argparse.ArgumentParser) -> dict[str, argparse.Action]:
    flags = (action for action in parser._actions if action.option_strings and action.dest not in ("help", "config"))
    return {action.option_strings[0].lstrip("-").replace("-", "_"): action for action in flags}


def _converted(action: argparse.Action, value: Any) -> Any:
    if action.nargs == 0:
        if not isinstance(value, bool):
            raise ValueError("it must be true or false")
        return value
    items = value if isinstance(value, list) else [value]
    if isinstance(action, argparse._ExtendAction) and action.nargs is None:  # each value is a list with commas
        return _converted_item(action, ",".join(map(str, items)))
    if action.nargs in ("+", "*") or isinstance(action, argparse._AppendAction):
        return [_converted_item(action, str(item)) for item in items]
    if len(items) != 1:
        raise ValueError("it takes one value")
    return _converted_item(action, str(items[0]))


def _converted_item(action: argparse.Action, text: str) -> Any:
    value = action.type(text) if callable(action.type) else text
    if action.choices and value not in action.choices:
        raise ValueError(f"it must be one of {', '.join(action.choices)}")
    return value
