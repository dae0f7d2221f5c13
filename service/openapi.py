"""Prints the OpenAPI document, which `make openapi` keeps in `openapi/openapi.json`.

The API serves that file. Making the document takes seconds, in which it would answer nothing else.
"""

import json

from service.schemas.common import Reply, Schema


def main() -> None:
    # Pydantic reads docstrings from the source as it makes each class, which would slow any start.
    for base in (Schema, Reply):
        base.model_config["use_attribute_docstrings"] = True

    from service.app import create_app
    from service.routes.protocol.document import describe

    print(json.dumps(describe(create_app()), indent=1, ensure_ascii=False))


if __name__ == "__main__":
    main()
