// The list of earlier jobs.

import { getJson, withQuery } from "./api.js";
import { attempt, button, el, fill, quiet, row, select, table } from "./dom.js";
import { statusBadge } from "./job.js";
import { moment } from "./text.js";

const STATUSES = ["queued", "running", "succeeded", "failed", "cancelled"];
const PAGE_SIZE = 25;

export function jobsPage(catalogue) {
  const kinds = catalogue.models.flatMap(({ name, operations }) =>
    operations.map((operation) => `${name}.${operation}`),
  );
  const filter = (title, any, options) =>
    select([["", any], ...options], "", { "aria-label": title, onchange: () => load() });
  const kind = filter(
    "Kind",
    "Any model",
    kinds.map((name) => [name, catalogue.title(name)]),
  );
  const status = filter(
    "Status",
    "Any status",
    STATUSES.map((name) => [name, name]),
  );
  const label = el("input", {
    type: "search",
    "aria-label": "Label",
    placeholder: "Any label",
    onchange: () => load(),
  });
  const refresh = button("Refresh", () => load());
  const [rows, footer, outlet] = [el("tbody"), el("div", { class: "actions" }), el("div")];

  function load(cursor) {
    const chosen = { kind: kind.value, status: status.value, label: label.value };
    const query = { ...chosen, limit: PAGE_SIZE, cursor };
    const work = async () => {
      const { jobs, next_cursor: next } = await getJson(withQuery("v1/jobs", query));
      fill(
        rows,
        cursor && [...rows.children],
        jobs.map((job) => jobRow(job, catalogue)),
      );
      const empty = !rows.children.length && quiet("No job was found.");
      fill(footer, next ? button("Older jobs", () => load(next)) : empty);
    };
    fill(footer);
    return attempt(outlet, "Loading…", work, [kind, status, refresh]);
  }

  load();
  return el(
    "section",
    { class: "card jobs" },
    el("h1", {}, "Jobs"),
    el("div", { class: "actions" }, kind, status, label, refresh),
    table(["Job", "Subject", "Status", "Label", "Sent"], rows),
    outlet,
    footer,
  );
}

function jobRow(job, catalogue) {
  const link = el("a", { href: `#/jobs/${job.id}` }, catalogue.title(job.kind));
  const status = [statusBadge(job), job.kept && [" ", el("span", { class: "badge" }, "kept")]];
  return row([link, job.subject, status, job.label, moment(job.created_at)]);
}
