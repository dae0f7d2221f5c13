// The kept calibrations: their versions, and which of them is approved.

import { calibrationPath, download, getJson, submit, withQuery } from "./api.js";
import { attempt, button, el, fill, quiet, row, table } from "./dom.js";
import { moment } from "./text.js";

const APPROVED = "approved";

export function calibrationsPage({ catalogue, composer }) {
  const [list, footer, outlet] = [el("div"), el("div", { class: "actions" }), el("div")];
  const approver = el("input", { id: "approver", maxlength: 200, autocomplete: "name" });

  function load(cursor) {
    return attempt(outlet, "Loading…", async () => {
      const page = await getJson(withQuery("v1/calibrations", { cursor }));
      fill(list, cursor && [...list.children], page.calibrations.map(card));
      const empty = quiet("None is kept yet. Open a calibration's job, and keep it under a name.");
      const more = page.next_cursor && button("More", () => load(page.next_cursor));
      fill(footer, list.children.length ? more : empty);
    });
  }

  function card(calibration) {
    const [node, status] = [el("section", { class: "card calibration" }), el("div")];
    const act = (text, work) =>
      button(text, () => attempt(status, null, work), { class: "small" });

    function versionRow({ version, job_id: id, created_at: created, missing_sources: missing }) {
      const { name, kind, aliases } = calibration;
      const own = Object.values(aliases).filter((alias) => alias.version === version);
      const approve = async () => {
        const target = { version, by: approver.value.trim() || null };
        calibration = await submit(calibrationPath(name, `/aliases/${APPROVED}`), target, "PUT");
        show();
      };
      const report = withQuery(calibrationPath(name, "/report"), { version });
      const parameters = { calibration: name, version };
      return row([
        version,
        [moment(created), missing.length > 0 && quiet("Its data had already gone.")],
        own.map(aliasNote),
        el(
          "div",
          { class: "actions" },
          act("Report", () => download(report, `${name}-${version}.html`)),
          act("Evaluate from this", () => composer.reuse({ id, kind }, "evaluate", parameters)),
          aliases[APPROVED]?.version !== version && act("Approve", approve),
        ),
      ]);
    }

    function show() {
      const title = el("span", { class: "quiet" }, catalogue.title(calibration.kind));
      const rows = el("tbody", {}, calibration.versions.toReversed().map(versionRow));
      return fill(
        node,
        el("div", { class: "heading" }, el("h2", {}, calibration.name), title),
        table(["Version", "Kept", "Aliases", ""], rows),
        status,
      );
    }
    return show();
  }

  load();
  const about = quiet("It is recorded with each approval, beside the owner of your key.");
  const field = el("div", { class: "field" }, el("label", { for: approver.id }, "Approved by"));
  field.append(approver, about);
  const fields = el("div", { class: "fields" }, field);
  return [el("section", { class: "card" }, el("h1", {}, "Calibrations"), fields, outlet), list, footer];
}

/** The form that keeps a job as the next version of a name. `act` runs its work. */
export function keepForm(job, act) {
  const name = el("input", {
    "aria-label": "Name of the calibration",
    placeholder: "A name, such as book",
    required: true,
  });
  const keep = act("Keeping…", async () => {
    await submit(calibrationPath(name.value.trim()), { job_id: job.id }, "PUT");
    location.hash = "#/calibrations";
  });
  const onsubmit = (event) => {
    event.preventDefault();
    keep();
  };
  return el("form", { class: "actions", onsubmit }, name, el("button", {}, "Keep as a calibration"));
}

function aliasNote({ alias, set_at: time, set_by: owner, by }) {
  const who = [by, owner && `key of ${owner}`].filter(Boolean);
  return [el("span", { class: "badge succeeded" }, alias), quiet([moment(time), ...who].join(", "))];
}
