"""Naming the optional extra that a feature needs."""

from importlib.util import find_spec

from hybridroute.errors import InputError


def require_extra(module: str, extra: str, feature: str) -> None:
    """Refuse a feature unless a module can be imported."""
    if not find_spec(module):
        raise InputError(
            f"{feature} needs the extra `{extra}`. In the clone, run: pip install '.[{extra}]'"
        )
