"""The operator's settings, read from environment variables prefixed `LATENT_CREDIT_`."""

import base64
import re
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import Field, PositiveFloat, PositiveInt, SecretStr, field_validator, model_validator
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

MEGABYTE = 2**20
DAY = 86_400
DEFAULT_PORTS = {"http": "80", "https": "443"}
_PUBLIC_URL = re.compile(
    r"(?P<scheme>https?)://(?P<host>[\w.-]+|\[[0-9a-f:]+\])(:(?P<port>\d+))?(?P<path>(/[\w.~-]+)*)/?",
    re.IGNORECASE | re.ASCII,
)


class Settings(BaseSettings):
    """Every setting, with its default. docs/operations.md explains them."""

    model_config = SettingsConfigDict(
        env_prefix="LATENT_CREDIT_", env_ignore_empty=True, hide_input_in_errors=True, frozen=True
    )

    # redis://, rediss:// or unix://. Without it, `serve` starts the embedded store.
    redis_url: str | None = Field(default=None, repr=False)
    # Pairs of an owner and a key. An owner with two keys can change over without a gap.
    api_keys: Annotated[tuple[tuple[str, SecretStr], ...], NoDecode] = ()
    allow_unauthenticated: bool = False
    # Where callers reach the service through a proxy, such as https://risk.example/credit.
    public_url: str | None = None
    log_level: Annotated[str, Field(pattern="(?i)^(debug|info|warning|error)$")] = "info"

    job_ttl_seconds: PositiveInt = 7 * DAY
    dataset_ttl_seconds: PositiveInt = 30 * DAY
    lease_seconds: Annotated[float, Field(ge=1)] = 10
    shutdown_grace_seconds: Annotated[float, Field(ge=0)] = 10
    store_max_bytes: PositiveInt = 4096 * MEGABYTE
    # Where the store keeps its files, if that is on this machine. `serve` sets it for its own.
    store_folder: Path | None = None

    max_body_bytes: PositiveInt = 256 * MEGABYTE
    max_rows: PositiveInt = 25_000_000
    max_cells: PositiveInt = 150_000_000
    max_json_depth: PositiveInt = 32
    max_unpacked_bytes: PositiveInt = 1024 * MEGABYTE
    max_simulated_values: PositiveInt = 1_000_000_000
    max_fits: PositiveInt = 100_000
    max_queued_jobs: PositiveInt = 10_000
    max_wait_seconds: PositiveInt = 300
    max_job_seconds: PositiveFloat = 3600
    max_job_memory_bytes: PositiveInt = 4096 * MEGABYTE
    max_result_bytes: PositiveInt = 256 * MEGABYTE
    max_stored_bytes: PositiveInt | None = None

    webhook_hosts: Annotated[tuple[str, ...], NoDecode] = ()
    webhook_secret: SecretStr | None = None
    # As Standard Webhooks writes one: whsec_ and the key in Base64.
    webhook_standard_secret: SecretStr | None = None

    @property
    def max_file_bytes(self) -> int:
        """Unless the operator limits bodies, a plain file may be as large as an unpacked one."""
        if "max_body_bytes" in self.model_fields_set:
            return self.max_body_bytes
        return max(self.max_body_bytes, self.max_unpacked_bytes)

    @property
    def webhook_keys(self) -> list[bytes]:
        """Each signs every webhook."""
        keys = [self.webhook_secret.get_secret_value().encode()] if self.webhook_secret else []
        if self.webhook_standard_secret:
            keys.append(_standard_key(self.webhook_standard_secret))
        return keys

    @field_validator("public_url")
    @classmethod
    def _as_a_browser_writes_it(cls, value: str | None) -> str | None:
        if value is None:
            return None
        if not (url := _PUBLIC_URL.fullmatch(value)):
            raise ValueError("write it as http(s)://host[:port][/prefix]")
        scheme = url["scheme"].lower()
        port = "" if url["port"] in (None, DEFAULT_PORTS[scheme]) else f":{url['port']}"
        return f"{scheme}://{url['host'].lower()}{port}{url['path']}"

    @field_validator("webhook_standard_secret")
    @classmethod
    def _holds_a_key(cls, value: SecretStr | None) -> SecretStr | None:
        if value is not None:
            _standard_key(value)
        return value

    @field_validator("api_keys", mode="before")
    @classmethod
    def _split_keys(cls, value: Any) -> Any:
        if not isinstance(value, str):
            return value
        pairs = [tuple(part.strip() for part in item.split(":", 1)) for item in value.split(",")]
        if any(len(pair) != 2 or not all(pair) for pair in pairs):
            raise ValueError("write the keys as name:key,name:key")
        if len({key for _, key in pairs}) < len(pairs):
            raise ValueError("a key is listed twice, so its owner would be in doubt")
        return pairs

    @field_validator("webhook_hosts", mode="before")
    @classmethod
    def _split_hosts(cls, value: Any) -> Any:
        if not isinstance(value, str):
            return value
        return [host.strip().lower() for host in value.split(",") if host.strip()]

    @model_validator(mode="after")
    def _webhooks_are_signed(self) -> Self:
        if self.webhook_hosts and not self.webhook_keys:
            raise ValueError(
                "LATENT_CREDIT_WEBHOOK_HOSTS needs LATENT_CREDIT_WEBHOOK_SECRET "
                "or LATENT_CREDIT_WEBHOOK_STANDARD_SECRET"
            )
        return self


def _standard_key(secret: SecretStr) -> bytes:
    text = secret.get_secret_value().removeprefix("whsec_").rstrip("=")
    if not re.fullmatch("[A-Za-z0-9+/]+", text) or len(text) % 4 == 1:
        raise ValueError("write it as whsec_ and then the key in Base64")
    return base64.b64decode(f"{text}==")
