"""A client for fluxod. The messages are in fluxo.v1; see proto/fluxo/v1 for their fields."""

from fluxo.client import Client
from fluxo.connection import FluxoError

__all__ = ["Client", "FluxoError"]
