import asyncio
import inspect
import os
import pickle
import signal
import threading
from concurrent.futures import ThreadPoolExecutor

import pandas as pd
import pytest
from latent_credit import (
    AsyncClient,
    CautionWarning,
    Client,
    InvalidRequestError,
    JobCancelledError,
    NotFoundError,
)

from service.models.kinds import KINDS
from tests.support.calls import QUICK, result, study
from tests.support.commands import EXAMPLE
from tests.support.service import Api, Store, Worker, free_port, wait_for

LONG = study(90_000)[1]


@pytest.mark.parametrize("kind", KINDS.values(), ids=KINDS)
def test_it_has_every_operation_with_all_its_options(kind):
    operation = getattr(getattr(Client(), kind.model.module), kind.operation.name)
    assert {*kind.contract.request.model_fields} <= {*inspect.signature(operation).parameters}


def test_a_result_is_the_services_and_serves_as_parameters_and_as_data(credit, service, tmp_path):
    fit = credit.structural.calibrate(**QUICK[1])
    assert fit.document["result"] == result(service.client, QUICK)
    assert fit.estimates.loc["volatility", "value"] == fit.parameters["volatility"]
    assert "volatility" in repr(fit)
    assert "&lt;figure" in fit._repr_html_()
    assert fit.save_workbook(tmp_path / "fit.xlsx").read_bytes().startswith(b"PK")

    drawn = credit.structural.simulate(parameters=fit, asset_value=100, debt=80, rate=0.03, seed=1)
    assert drawn.parameters == fit.parameters
    again = credit.structural.calibrate(drawn)
    assert again.parameters == credit.structural.calibrate(drawn.tables["data"]).parameters


def test_a_batch_takes_its_fits_options_and_is_kept_approved_and_traced(credit):
    frame = pd.read_csv(EXAMPLE)
    book = pd.concat([frame.assign(firm="A"), frame.assign(firm="B", debt=95)]).sort_values("time")
    dataset = credit.datasets.upload(book[:-2]).append(book[-4:])
    job = credit.structural.batch.submit(
        dataset, group_by="firm", payout=0.01, start=1, label="client"
    )
    fits = job.wait().tables["fits"]
    alone = credit.structural.calibrate(EXAMPLE, payout=0.01, start=1)
    assert fits["volatility"][0] == alone.parameters["volatility"]
    assert [one.id for one in credit.jobs.list(label="client")] == [job.id]

    credit.calibrations.keep("client", job).set_alias("approved", by="Model risk")
    approved = credit.calibrations.get("client", alias="approved")
    assert approved.result().tables["fits"].equals(fits)
    assert credit.jobs.submit(approved.kind, approved.request()).wait().tables["fits"].equals(fits)
    night = credit.structural.batch(dataset, group_by="firm", parameters=approved, start=1)
    assert night.tables["latest"]["group"].tolist() == ["A", "B"]
    assert job.keep().kept


def test_errors_are_typed_and_name_the_field(credit):
    with pytest.raises(InvalidRequestError, match="Did you mean 'payout'") as raised:
        credit.structural.calibrate(EXAMPLE, payot=0.01)
    assert (raised.value.code, raised.value.field) == ("invalid_request", "payot")
    with pytest.raises(NotFoundError):
        credit.jobs.get("0" * 32)


def test_a_caution_is_a_python_warning_at_the_callers_line(credit):
    body = KINDS["cds-index.evaluate"].contract.example
    with pytest.warns(CautionWarning, match="through_the_cycle") as caught:
        credit.cds_index.evaluate(parameters=body["parameters"] | {"initial": None})
    assert caught[0].filename == __file__


def test_ctrl_c_cancels_the_job_and_a_time_out_does_not(credit):
    job = credit.structural.study.submit(**LONG)
    with pytest.raises(TimeoutError):
        job.wait(timeout=0.1)
    assert job.refresh().status in ("queued", "running")
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt, match="is cancelled"):
        job.wait()
    signal.signal(signal.SIGINT, handler)
    with pytest.raises(JobCancelledError):
        job.wait()


def test_the_async_client_runs_jobs_side_by_side_and_cancels_with_its_task(credit, service):
    async def main():
        async with AsyncClient(service.url) as other:
            fits = await asyncio.gather(
                *(other.structural.calibrate(EXAMPLE, payout=p) for p in (0, 0.01))
            )
            job = await other.structural.study.submit(**LONG)
            with pytest.raises(TimeoutError):
                await asyncio.wait_for(job.wait(), 0.3)
            return fits[1].parameters, (await job.refresh()).status

    expected = credit.structural.calibrate(EXAMPLE, payout=0.01).parameters
    assert asyncio.run(main()) == (expected, "cancelled")


def test_a_pickled_result_is_whole_and_holds_no_key(service, tmp_path):
    with Client(service.url, "key-of-ann") as credit:
        fit = credit.structural.calibrate(**QUICK[1])
    pickled = pickle.dumps(fit)
    assert b"key-of-ann" not in pickled
    again = pickle.loads(pickled)
    assert again.tables["path"].equals(fit.tables["path"])
    assert again.save_report(tmp_path / "fit.html").stat().st_size


def test_a_restart_in_the_middle_of_a_call_gives_one_job_and_the_right_result(service):
    with (
        Store() as store,
        Api(store.url, free_port()) as api,
        Client(api.url) as client,
        ThreadPoolExecutor(1) as pool,
    ):
        # With no worker yet, the call cannot end before the restart.
        call = pool.submit(client.structural.calibrate, **QUICK[1])
        wait_for(client.jobs.list, "the job")
        for process in (api, store):
            process.kill()
        store.start()
        with Worker(store.url):
            api.start()
            assert call.result().document["result"] == result(service.client, QUICK)
        assert len(client.jobs.list()) == 1
