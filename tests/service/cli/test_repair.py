import asyncio
import shutil

import pytest
import redis

from service.cli.embedded import embedded_store
from service.cli.errors import CommandError
from service.cli.journal import find_fault
from service.cli.repair import mend, repair_store
from service.runtime.settings import Settings
from service.store.connection import Connection
from service.store.jobs import Jobs
from service.store.work import Work
from tests.support.commands import calibrate_example, run_command
from tests.support.service import Process, Service, Store

LOG = "store/appendonlydir/appendonly.aof.1.incr.aof"


@pytest.fixture(scope="module")
def written():
    """A stopped store with three jobs, the first cancelled last; and its log after each."""

    async def write(store):
        connection = Connection(store.url)
        jobs, ids, sizes = Jobs(connection, Settings.model_construct()), [], []
        for _ in range(3):
            work = Work(kind="model.calibrate", request=b"{}", seed=0, input_sha256="ab")
            ids.append((await jobs.submit("ann", work))["id"])
            sizes.append((store.folder / LOG).stat().st_size)
        await jobs.cancel("ann", ids[0])
        await connection.close()
        return ids, sizes

    with Store() as store:
        ids, sizes = asyncio.run(write(store))
        store.stop()
        yield store.folder, ids, sizes


@pytest.fixture
def copy(written, tmp_path):
    shutil.copytree(written[0] / "store" / "appendonlydir", tmp_path / "store" / "appendonlydir")
    return tmp_path


def overwrite(path, position, junk):
    with path.open("r+b") as file:
        file.seek(position)
        file.write(junk)


def statuses(folder, ids):
    with embedded_store(folder, 2**30) as store, Process(store.command()) as server:
        server.wait_until(store.answers, "the store's first answer")
        with redis.Redis.from_url(store.url) as client:
            return [client.hget(f"latent-credit:job:{job}", "status") for job in ids]


def test_a_log_cut_at_any_byte_falls_back_to_the_last_whole_write(written, copy):
    _, _, sizes = written
    content = (copy / LOG).read_bytes()
    assert find_fault(copy / "store") is None
    for length in range(sizes[1] + 1, sizes[2], 7):
        (copy / LOG).write_bytes(content[:length])
        fault = find_fault(copy / "store")
        assert (fault.is_cut, fault.lengths) == (True, {copy / LOG: sizes[1]})


@pytest.mark.parametrize("junk", [b"\0" * 40, b"*2\r\n$3\r\nSET\r\n$99999999\r\n"])
def test_damage_is_left_to_repair_which_names_what_is_lost(written, copy, junk):
    _, ids, sizes = written
    overwrite(copy / LOG, sizes[0], junk)
    damaged = (copy / LOG).read_bytes()
    with embedded_store(copy, 2**30) as store, pytest.raises(CommandError, match="repair"):
        mend(store)
    assert "Nothing was changed" in repair_store(copy, 2**30, dry_run=True)
    assert (copy / LOG).read_bytes() == damaged

    lost, set_back = repair_store(copy, 2**30, dry_run=False).split("Set back")
    assert [job in lost for job in ids] == [False, True, True]
    assert [job in set_back for job in ids] == [True, False, False]
    assert statuses(copy, ids) == [b"queued", None, None]
    (dropped,) = (copy / "store").glob("dropped-*")
    assert (copy / LOG).read_bytes() + dropped.read_bytes() == damaged


def test_a_damaged_snapshot_is_not_called_repaired(copy):
    (snapshot,) = copy.glob("store/appendonlydir/*.rdb")
    overwrite(snapshot, 20, b"junk")
    with pytest.raises(CommandError, match="Restore a backup"):
        repair_store(copy, 2**30, dry_run=False)


@pytest.mark.slow
def test_serve_starts_on_a_cut_log_and_on_a_damaged_one_once_it_is_repaired():
    with Service() as service:
        log, first = service.data_dir / LOG, calibrate_example(service.client)
        size = log.stat().st_size
        second = calibrate_example(service.client)
        service.stop()
        log.write_bytes(log.read_bytes()[:-5])
        service.start()
        assert "stops in the middle of a write" in service.log
        assert service.client.get(f"/v1/jobs/{second['id']}").json() == second
        service.stop()

        overwrite(log, size, b"\0" * 40)
        refused = run_command("serve", "--port", 0, "--data-dir", service.data_dir)
        assert refused.returncode == 1 and "latent-credit repair" in refused.stderr
        assert second["id"] in run_command("repair", "--data-dir", service.data_dir).stdout
        service.start()
        assert service.client.get(f"/v1/jobs/{first['id']}").json() == first
        assert service.client.get(f"/v1/jobs/{second['id']}").status_code == 404
