"""Hosts and ports, as URLs name them."""

import ipaddress

DEFAULT_PORTS = {"http": "80", "https": "443"}


def is_loopback(name: str) -> bool:
    try:
        return ipaddress.ip_address(name.strip("[]")).is_loopback
    except ValueError:
        return name == "localhost"
