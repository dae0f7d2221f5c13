import json
import random

import pytest

from service.schemas.checks import depth
from service.schemas.problems import ProblemError


def nested(rng, levels):
    text = "".join(rng.choices('[]{}"\\ a', k=rng.randint(0, 6)))
    if not levels:
        return text
    inner = nested(rng, levels - 1)
    return rng.choice([[text, inner, text], {text: inner}])


@pytest.mark.parametrize("piece", [3, 7, 2**20])
def test_the_depth_is_exact_whatever_the_strings_hold_and_wherever_a_piece_ends(piece, monkeypatch):
    monkeypatch.setattr(depth, "PIECE_BYTES", piece)
    rng = random.Random(0)
    for levels in list(range(1, 9)) * 10:
        body = json.dumps(nested(rng, levels)).encode()
        depth.check_depth(body, levels)
        with pytest.raises(ProblemError, match="LATENT_CREDIT_MAX_JSON_DEPTH"):
            depth.check_depth(body, levels - 1)
