"""A client for fluxod. The messages are in fluxo.v1; see proto/fluxo/v1 for their fields."""

from fluxo.client import Client
from fluxo.connection import FluxoError
from fluxo.credentials import Credentials

__all__ = ["Client", "Credentials", "FluxoError"]
