"""Real FRR routers for a test."""

import sys

import pytest
from programs import ROOT

sys.path.append(str(ROOT / "deploy/routers"))
from frr_config import CONTROLLER, Link  # noqa: E402
from frr_network import FrrNetwork, why_unavailable  # noqa: E402

__all__ = ["CONTROLLER", "FrrNetwork", "Link", "routers", "why_unavailable"]


def routers(links, **options):
    """A FrrNetwork to enter. Skips the test where there can be none."""
    if reason := why_unavailable():
        pytest.skip(reason)
    return FrrNetwork(links, **options)
