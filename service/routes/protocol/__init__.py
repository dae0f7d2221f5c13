"""What surrounds a request: access, errors, replies, `Prefer` and the OpenAPI document."""
