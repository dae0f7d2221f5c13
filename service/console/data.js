// The data of a request: which dataset, how it was read, its roles, and the rows to use.

import { getJson, Problem, upload } from "./api.js";
import { datasetView } from "./dataset.js";
import { attempt, button, el, fill, quiet } from "./dom.js";
import { form } from "./form.js";
import { rolesForm } from "./roles.js";
import { dropZone, isExample, uploadExample } from "./sources.js";

// The fields of `data` that have controls of their own. The rest get a form from the schema.
const OWN_FIELDS = ["dataset_id", "columns", "job_id", "table", "roles", "units"];

export function createDataPanel(catalogue, onChange) {
  const [optional, outlet, reading, view, selection] = Array.from({ length: 5 }, () => el("div"));
  const zone = dropZone({
    onFile: openFile,
    onExample: () => load("Simulating an example…", () => uploadExample(catalogue, model)),
    onEarlier: (id) => load("Loading…", () => getJson(`v1/datasets/${encodeURIComponent(id)}`)),
  });
  let model, wanted, dataset, carried, roles, rows;

  /** Says which model the data is for, and which field of the request it fills, if any. */
  function ask(nextModel, nextWanted) {
    const changed = nextModel !== model;
    [model, wanted] = [nextModel, nextWanted ?? wanted];
    fill(
      optional,
      !wanted?.required && quiet("Data is optional here. ", wanted?.schema.description),
    );
    if (changed && (dataset || carried)) use(dataset && isExample(dataset) ? undefined : dataset);
  }

  /** The file is kept, since a refusal often asks for an option that settles how to read it. */
  function openFile(file) {
    const options = form(catalogue.readOptions());
    const again = button("Read it again", () => readFile(), { class: "small" });
    const fold = el(
      "details",
      {},
      el("summary", {}, "How to read the file"),
      options.node,
      el("p", {}, again),
    );
    async function readFile() {
      await load(`Reading ${file.name}…`, () => upload(file, options.read()), fold);
      fold.open ||= !dataset;
    }
    return readFile();
  }

  function load(waiting, fetchDataset, readOptions = null) {
    use(undefined);
    fill(reading, readOptions);
    const work = async () => {
      use(await fetchDataset());
      await zone.listEarlier();
    };
    return attempt(outlet, waiting, work, zone.controls);
  }

  function use(next) {
    [dataset, carried] = [next, undefined];
    fill(view, dataset && datasetView(dataset, () => load(null, () => undefined)));
    fill(selection, dataset && selectionForm());
    onChange();
  }

  function selectionForm() {
    roles = rolesForm(model, dataset, wanted.schema.properties.units);
    return [el("h3", {}, "Roles"), roles.node, rowsForm({})];
  }

  function rowsForm(values, open = false) {
    rows = form(wanted.schema, values, "data", (_, name) =>
      OWN_FIELDS.includes(name) ? { read: () => values[name] } : undefined,
    );
    return el("details", { open }, el("summary", {}, "Rows, dates and clock"), rows.node);
  }

  /** Takes an earlier request's `data` as it is. Its dataset may be one that only a kept job has. */
  function carry(data) {
    use(undefined);
    if (!wanted) return;
    carried = data;
    const remove = button("Remove", () => use(undefined), { class: "small" });
    fill(view, el("div", { class: "actions dataset" }, el("b", {}, "The calibration's data"), remove));
    fill(reading);
    fill(selection, rowsForm(data, true));
    onChange();
  }

  function read() {
    if (carried) return rows.read();
    if (dataset) return { dataset_id: dataset.id, ...roles.read(), ...rows.read() };
    if (wanted.required)
      throw new Problem({ detail: "Give the data first: drop a file, or pick an example." });
    return undefined;
  }

  attempt(outlet, null, zone.listEarlier);
  return {
    node: el("div", {}, optional, zone.node, outlet, view, reading, selection),
    ask,
    isGiven: () => Boolean(dataset || carried),
    carry,
    read,
  };
}
