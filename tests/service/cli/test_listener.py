"""Binding is replaced here, so that not even a broken guard could listen beyond loopback."""

import socket
from unittest.mock import Mock

import pytest

from service.cli import supervisor
from service.cli.errors import CommandError
from service.cli.listener import listen
from service.runtime.settings import Settings


@pytest.fixture
def bind(monkeypatch):
    monkeypatch.setattr(socket, "create_server", Mock())
    return socket.create_server


def settings(**given):
    return Settings(**{"redis_url": None, "api_keys": (), "allow_unauthenticated": False} | given)


@pytest.mark.parametrize("host", ["0.0.0.0", "::", "0"])
def test_with_no_keys_nothing_binds_or_starts_beyond_loopback(host, bind, monkeypatch, tmp_path):
    monkeypatch.setattr(supervisor, "Child", Mock(side_effect=AssertionError("a child started")))
    service = supervisor.supervised_service(
        settings(), host=host, port=0, workers=1, data_dir=tmp_path, tell=print, output=None
    )
    with pytest.raises(CommandError, match="LATENT_CREDIT_API_KEYS"), service:
        pass
    bind.assert_not_called()


@pytest.mark.parametrize("given", [{"api_keys": "ann:secret"}, {"allow_unauthenticated": True}])
def test_keys_or_the_flag_allow_any_address(given, bind):
    listen("0.0.0.0", 8000, settings(**given))
    assert bind.call_args.args == (("0.0.0.0", 8000),)
