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
  const filter = (label, any, options) =>
    select([["", any], ...options], "", { "aria-label": label, onchange: () => load() });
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
  const refresh = button("Refresh", () => load());
  const [rows, footer, outlet] = [el("tbody"), el("div", { class: "actions" }), el("div")];

  function load(cursor) {
    const query = { kind: kind.value, status: status.value, limit: PAGE_SIZE, cursor };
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
    el("div", { class: "actions" }, kind, status, refresh),
    table(["Job", "Status", "Sent", "Id"], rows),
    outlet,
    footer,
  );
}

function jobRow(job, catalogue) {
  const link = el("a", { href: `#/jobs/${job.id}` }, catalogue.title(job.kind));
  return row([link, statusBadge(job), moment(job.created_at), el("code", {}, job.id)]);
}
