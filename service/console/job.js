// One job: its progress, then its report and downloads.

import { download, getJson, hasEnded, jobPath, send, watch } from "./api.js";
import { keepForm } from "./calibrations.js";
import { curlBox } from "./curl.js";
import { attempt, button, el, fill, select } from "./dom.js";
import { moment, words } from "./text.js";

export function statusBadge({ status, progress }) {
  const share = status === "running" && ` ${Math.floor(100 * progress)}%`;
  return el("span", { class: `badge ${status}` }, status, share);
}

/** `command` is the curl command, if the job was sent from this page. `signal` ends the watch. */
export function jobPage(id, { catalogue, composer, command, signal }) {
  const [heading, actions] = ["heading", "actions"].map((name) => el("div", { class: name }));
  const [keeping, body, outlet] = [el("div", { class: "keeping" }), el("div"), el("div")];
  const act = (waiting, work) => () => attempt(outlet, waiting, work);
  const bar = el("progress", { max: 1, "aria-label": "Progress" });
  const cancel = button(
    "Cancel",
    act(null, () => send(jobPath(id, "/cancel"), { method: "POST" })),
  );
  const curl = curlBox();
  curl.show(command);

  function showStatus(job) {
    const label = job.label && el("span", { class: "label" }, job.label);
    const sent = el("span", { class: "quiet" }, `${moment(job.created_at)} · `, el("code", {}, id));
    fill(heading, el("h1", {}, catalogue.title(job.kind)), statusBadge(job), label, sent);
    if (job.status === "running" && job.progress > 0) bar.value = job.progress;
    if (hasEnded(job)) fill(actions);
    else if (!bar.isConnected) fill(actions, bar, cancel);
  }

  function showActions(job, frame) {
    // The report says what the result holds, which spares fetching a result that may be huge.
    const report = frame.contentDocument;
    const tables = [...report.querySelectorAll("[data-table]")].map((node) => node.dataset.table);
    const reuse = (operation) =>
      button(`${words(operation)} from this`, act(null, () => composer.reuse(job, operation)), {
        title: `Opens the form of ${operation} with this job's parameters, data and options.`,
      });
    const isBatch = job.kind.endsWith(".batch");
    const isFit =
      job.status === "succeeded" &&
      (job.kind.endsWith(".calibrate") || (isBatch && !namesParameters(job)));
    const toggleKept = async () => {
      const method = job.kept ? "DELETE" : "PUT";
      showActions(await getJson(jobPath(id, "/keep"), { method }), frame);
    };
    fill(keeping, isFit && keepForm(job, act));
    const onDownload = (path, name) => attempt(outlet, "Preparing…", () => download(path, name));
    fill(
      actions,
      command && el("a", { class: "button", href: "#/" }, "Change the request"),
      downloads(job, tables, onDownload),
      button("Print", () => frame.contentWindow.print()),
      report.querySelector("#parameters") && ["evaluate", "simulate"].map(reuse),
      isFit && isBatch && reuse("evaluate"),
      button(job.kept ? "Let it expire" : "Keep this job", act(null, toggleKept)),
      button(
        "Delete",
        act(null, () => forget(id)),
        { class: "danger" },
      ),
    );
  }

  attempt(outlet, null, async () => {
    const job = await watch(id, showStatus, signal);
    fill(body, el("p", { class: "quiet busy", role: "status" }, "Drawing the report…"));
    const reply = send(jobPath(id, "/report"), { signal });
    const html = await reply.then((response) => response.text()).finally(() => fill(body));
    fill(
      body,
      reportFrame(html, (frame) => showActions(job, frame)),
    );
  });
  const parts = [heading, actions, keeping, outlet, command && curl.node];
  return [el("section", { class: "card" }, parts), body];
}

function namesParameters({ sources }) {
  return sources?.calibrations.length || sources?.jobs.some(({ table }) => table === null);
}

function downloads(job, tables, onDownload) {
  const files = [["Report (HTML)", "/report", ".html"]];
  if (job.status === "succeeded") {
    files.push(["Workbook (xlsx)", "/workbook.xlsx", ".xlsx"], ["Result (JSON)", "", ".json"]);
  }
  for (const format of ["CSV", "Parquet"]) {
    const file = (name) => `${name}.${format.toLowerCase()}`;
    for (const name of tables) {
      files.push([`Table ${name} (${format})`, `/tables/${file(name)}`, `-${file(name)}`]);
    }
  }
  const options = files.map(([text], place) => [place, text]);
  const menu = select([["", "Download…"], ...options], "", {
    class: "download",
    "aria-label": "Download",
    onchange() {
      const [, path, ending] = files[menu.value];
      menu.value = "";
      onDownload(
        jobPath(job.id, path),
        `${job.kind.replace(".", "-")}-${job.id.slice(0, 8)}${ending}`,
      );
    },
  });
  return menu;
}

/** The report in a frame that runs no script, and is as tall as what it shows. */
function reportFrame(srcdoc, onReady) {
  const frame = el("iframe", {
    title: "Report",
    sandbox: "allow-same-origin allow-modals",
    srcdoc,
  });
  frame.addEventListener("load", () => {
    const page = frame.contentDocument.documentElement;
    const fit = () => (frame.style.height = `${Math.ceil(page.getBoundingClientRect().height)}px`);
    new ResizeObserver(() => requestAnimationFrame(fit)).observe(page);
    onReady(frame);
  });
  return frame;
}

async function forget(id) {
  if (!confirm("Delete this job and its result for good?")) return;
  await send(jobPath(id), { method: "DELETE" });
  location.hash = "#/jobs";
}
