"""The operator's settings, read from environment variables prefixed `LATENT_CREDIT_`."""

from typing import Annotated, Any, Self

from pydantic import Field, PositiveFloat, PositiveInt, SecretStr, field_validator, model_validator
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

MEGABYTE = 2**20
DAY = 86_400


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
    log_level: Annotated[str, Field(pattern="(?i)^(debug|info|warning|error)$")] = "info"

    job_ttl_seconds: PositiveInt = 7 * DAY
    dataset_ttl_seconds: PositiveInt = 30 * DAY
    lease_seconds: Annotated[float, Field(ge=1)] = 10
    shutdown_grace_seconds: Annotated[float, Field(ge=0)] = 10
    store_max_bytes: PositiveInt = 4096 * MEGABYTE

    max_body_bytes: PositiveInt = 256 * MEGABYTE
    max_rows: PositiveInt = 15_000_000
    max_cells: PositiveInt = 60_000_000
    max_json_depth: PositiveInt = 32
    max_unpacked_bytes: PositiveInt = 1024 * MEGABYTE
    max_simulated_values: PositiveInt = 1_000_000_000
    max_fits: PositiveInt = 100_000
    max_queued_jobs: PositiveInt = 10_000
    max_wait_seconds: PositiveInt = 300
    max_job_seconds: PositiveFloat = 3600
    max_job_memory_bytes: PositiveInt = 4096 * MEGABYTE
    max_result_bytes: PositiveInt = 256 * MEGABYTE

    webhook_hosts: Annotated[tuple[str, ...], NoDecode] = ()
    webhook_secret: SecretStr | None = None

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
        if self.webhook_hosts and self.webhook_secret is None:
            raise ValueError("LATENT_CREDIT_WEBHOOK_HOSTS needs LATENT_CREDIT_WEBHOOK_SECRET")
        return self
