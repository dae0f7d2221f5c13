// Where a dataset comes from: a file, a model's simulated example, or an earlier upload.

import { getJson, jobPath, Problem, send, submit, upload, watch } from "./api.js";
import { attempt, button, el, fill, notice, quiet, select } from "./dom.js";
import { count, moment } from "./text.js";

const EXAMPLE_NAME = "Simulated example";

export function isExample(dataset) {
  return dataset.name?.startsWith(EXAMPLE_NAME) ?? false;
}

/** Runs the example of a model's `simulate`, and uploads its table `data`. */
export async function uploadExample(catalogue, model) {
  const { path, example } = catalogue.operation(model, "simulate");
  const job = await watch((await submit(path, example)).id);
  if (job.status !== "succeeded") {
    throw new Problem(job.error ?? { detail: "The example's simulation was cancelled." });
  }
  const content = await (await send(jobPath(job.id, "/tables/data.csv"))).blob();
  return upload(new File([content], `${EXAMPLE_NAME} of ${model.name}`));
}

/** A button that uploads a file for the field at `path`, and reads as the dataset's id. */
export function filePicker(id, path) {
  const [about, outlet] = [el("div", {}, id && quiet(`Dataset ${id}`)), el("div")];
  const take = async () => {
    const [file] = picker.files;
    id = undefined;
    fill(about);
    const dataset = file && (await upload(file));
    id = dataset?.id;
    const headers = dataset?.columns.map(({ name }) => name).join(", ");
    const size = dataset && quiet(`${count(dataset.rows, "row")}: ${headers}`);
    fill(about, size, dataset?.warnings.map((warning) => notice(warning)));
    about.dispatchEvent(new Event("change", { bubbles: true }));
  };
  const picker = el("input", {
    type: "file",
    name: `${path}.dataset_id`,
    "aria-label": `The file of ${path}`,
    onchange: () => attempt(outlet, "Reading…", take),
  });
  return { node: [picker, about, outlet], read: () => id };
}

/** The place to drop a file, with the other ways to get data. */
export function dropZone({ onFile, onExample, onEarlier }) {
  const picker = el("input", { type: "file", hidden: true, onchange: () => take(picker.files) });
  const earlier = select([], "", { "aria-label": "An earlier dataset", hidden: true });
  const controls = [
    button("Choose a file", () => picker.click()),
    button("Pick an example", onExample),
    earlier,
  ];
  const node = el(
    "div",
    {
      class: "drop",
      ondragover: () => node.classList.add("over"),
      ondragleave: () => node.classList.remove("over"),
      ondrop: (event) => take(event.dataTransfer.files),
    },
    el("b", {}, "Drop a file here"),
    quiet("CSV, Excel or Parquet, as it was exported."),
    el("div", { class: "actions" }, controls, picker),
  );

  function take([file]) {
    node.classList.remove("over");
    // Or choosing the same file again, once it is mended, would be no change.
    picker.value = "";
    if (file && !controls[0].disabled) onFile(file);
  }

  async function listEarlier() {
    const { datasets } = await getJson("v1/datasets");
    const options = datasets.map(({ id, name, rows, created_at: created }) =>
      el("option", { value: id }, `${name ?? id} (${count(rows, "row")}, ${moment(created)})`),
    );
    fill(earlier, el("option", { value: "" }, "An earlier dataset…"), options);
    earlier.hidden = !datasets.length;
  }

  earlier.addEventListener("change", () => earlier.value && onEarlier(earlier.value));
  return { node, controls, listEarlier };
}
