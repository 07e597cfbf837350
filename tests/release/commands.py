"""The arguments of the `sleepweb` command, and the parameters that its flags can set."""

import argparse
from unittest.mock import patch

from scoring.engines.registry import ENGINES
from scoring.training.registry import TRAINERS
from sleepweb.cli import main


class _Built(Exception):
    pass


def _actions_of(*arguments):
    """Those of the parser that `main` builds for these arguments."""

    def stop(parser, *_):
        raise _Built(parser)

    with patch.object(argparse.ArgumentParser, "parse_known_args", stop):
        try:
            main(arguments)
        except _Built as built:
            return built.args[0]._actions


def _commands_among(actions):
    return next(a.choices for a in actions if isinstance(a, argparse._SubParsersAction))


def _describe_actions(command, actions):
    positionals = [action for action in actions if not action.option_strings]
    for action in actions:
        if isinstance(action, argparse._HelpAction | argparse._SubParsersAction):
            continue
        for name in action.option_strings or [f"argument {positionals.index(action) + 1}"]:
            facts = {
                "values": action.nargs,
                "repeats": isinstance(action, argparse._AppendAction),
                "type": action.type.__name__ if action.type in (int, float) else None,
                "default": action.default,
                "required": action.required,
                "choices": action.choices and list(action.choices),
            }
            yield f"{command} {name}", facts


def describe():
    top = _actions_of("--help")
    found = dict(_describe_actions("sleepweb", top))
    for name in _commands_among(top):
        actions = _commands_among(_actions_of(name))[name]._actions
        found |= _describe_actions(f"sleepweb {name}", actions)
    for kind, declared in (("engine", ENGINES), ("trainer", TRAINERS)):
        for name, engine in declared.items():
            for parameter in engine.parameters:
                facts = {"default": parameter.default, "choices": list(parameter.choices) or None}
                found[f"{kind} {name}.{parameter.name}"] = facts
    return found


def find_losses(released, current):
    commands = {name.split()[1] for name in released}
    for name, facts in current.items():
        if name not in released and facts.get("required") and name.split()[1] in commands:
            yield f"{name} is new and required"
    for name, old in released.items():
        if (new := current.get(name)) is None:
            yield f"{name} is gone"
            continue
        for fact, value in old.items():
            if fact == "choices":
                is_kept = not new[fact] or (value and set(value) <= set(new[fact]))
            else:
                is_kept = new[fact] == value or (fact == "required" and value)
            if not is_kept:
                yield f"{name}: {fact} was {value!r} and is {new[fact]!r}"
