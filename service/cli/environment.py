"""The settings as a command sees them: checked once, before anything starts."""

import os
from urllib.parse import urlsplit

from pydantic import ValidationError

from service.cli.errors import CommandError
from service.runtime.settings import Settings
from service.runtime.startup import usable_cores
from service.schemas.problems import field_error

PREFIX = Settings.model_config["env_prefix"]
# A client's key. It has no flag, since other users can read a command line.
API_KEY_VARIABLE = f"{PREFIX}API_KEY"
MAX_DEFAULT_WORKERS = 8


def variable(setting: str) -> str:
    """The environment variable that holds a setting."""
    return PREFIX + setting.upper()


def load_settings(*, allow_unauthenticated: bool = False) -> Settings:
    """Reads the settings. The flag goes into the environment, where the API looks for it."""
    if allow_unauthenticated:
        os.environ[variable("allow_unauthenticated")] = "true"
    try:
        settings = Settings()
    except ValidationError as error:
        faults = [field_error(fault["loc"][:1], fault["msg"]) for fault in error.errors()]
        raise CommandError(
            "; ".join(
                f"{variable(fault.field)}: {fault.message}"
                if fault.field in Settings.model_fields
                else fault.message
                for fault in faults
            )
        ) from None
    if settings.redis_url is not None and not _is_redis_url(settings.redis_url):
        # The value is not shown, since it may hold a password.
        raise CommandError(
            f"{variable('redis_url')}: write it as redis://host:port/0, "
            "rediss://host:port/0 or unix:///path"
        )
    return settings


def require_redis_url(settings: Settings, role: str) -> None:
    if settings.redis_url is None:
        raise CommandError(
            f"`latent-credit {role}` needs {variable('redis_url')}. "
            "For everything on one machine, use `latent-credit serve`."
        )
    # A role that starts before its store waits for it.
    require_usable_redis(settings.redis_url, may_be_down=True)


def default_workers() -> int:
    """One for each core that this process may use, up to a limit."""
    return min(usable_cores(), MAX_DEFAULT_WORKERS)


def require_usable_redis(url: str, *, may_be_down: bool = False) -> None:
    # Imported here, so that the commands that need no client start without it.
    from service.store.fitness import why_unusable

    if (reason := why_unusable(url, may_be_down=may_be_down)) is not None:
        raise CommandError(f"Cannot use the server that {variable('redis_url')} names: {reason}.")


def _is_redis_url(url: str) -> bool:
    try:
        parts = urlsplit(url)
        if parts.scheme == "unix":
            return bool(parts.path)
        return parts.scheme in ("redis", "rediss") and bool(parts.hostname) and parts.port != 0
    except ValueError:
        return False
