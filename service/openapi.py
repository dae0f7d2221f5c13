"""Prints the OpenAPI document, which `make openapi` keeps in `openapi/openapi.json`."""

import json

from service.app import create_app


def document() -> str:
    return json.dumps(create_app().openapi(), indent=1, ensure_ascii=False) + "\n"


if __name__ == "__main__":
    print(document(), end="")
