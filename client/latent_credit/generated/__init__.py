"""What `make openapi` writes from the OpenAPI document. Nothing here is edited by hand."""
