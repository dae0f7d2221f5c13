import pytest

from service.store.connection import connect
from service.store.fitness import durability, why_unusable
from tests.support.commands import run_command
from tests.support.service import Store, free_port


def login(store, rules):
    store.redis.execute_command("ACL", "SETUSER", "ours", "reset", "on", ">pw", *rules.split())
    return store.url.replace("://", "://ours:pw@")


@pytest.mark.parametrize(
    "rules", ["~* resetchannels +@all", "~other:* &* +@all", "~* &* +@all -@scripting"]
)
def test_a_user_with_too_few_rights_is_told_which_are_needed(store, rules):
    assert "&latent-credit:*" in why_unusable(login(store, rules), may_be_down=True)


@pytest.mark.parametrize("role", ["api", "worker"])
def test_a_role_alone_refuses_such_a_user_at_its_start(store, role):
    finished = run_command(role, redis_url=login(store, "~* resetchannels +@all"))
    assert finished.returncode == 1
    assert "the channels" in finished.stderr and ":pw" not in finished.stderr


def test_a_cluster_is_refused():
    store = Store()
    store.command += ["--cluster-enabled", "yes", "--cluster-port", str(free_port())]
    store.command += ["--bind", "127.0.0.1"]
    with store:
        assert "is a cluster" in why_unusable(store.url, may_be_down=True)


@pytest.mark.parametrize("query", ["sockettimeout=5", "db=two"])
def test_a_wrong_option_in_the_url_is_refused(store, query):
    assert "option" in why_unusable(f"{store.url}?{query}", may_be_down=True)


def test_a_role_may_start_before_its_store(tmp_path):
    assert why_unusable(f"unix://{tmp_path}/none", may_be_down=True) is None


@pytest.mark.parametrize(
    ("hidden", "faults", "unchecked"),
    [
        ("", 1, []),
        ("-config", 1, ["appendfsync always"]),
        ("-@dangerous", 0, ["appendonly yes", "appendfsync always", "maxmemory-policy noeviction"]),
    ],
)
def test_what_a_server_hides_is_said_to_be_unchecked(store, hidden, faults, unchecked):
    url = login(store, f"~latent-credit:* &latent-credit:* +@all {hidden}")
    assert why_unusable(url) is None
    store.redis.config_set("maxmemory-policy", "allkeys-lru")
    with connect(url) as client:
        found = durability(client)
    store.redis.config_set("maxmemory-policy", "noeviction")
    assert found == (["maxmemory-policy is allkeys-lru, not noeviction"] * faults, unchecked)
