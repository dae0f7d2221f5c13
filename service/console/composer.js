// The page that puts a request together: model, operation, data and options.

import { submit } from "./api.js";
import { isData } from "./catalogue.js";
import { curlBox, curlCommand } from "./curl.js";
import { createDataPanel } from "./data.js";
import { attempt, el, fill, quiet } from "./dom.js";
import { form, markErrors } from "./form.js";
import { followUp } from "./reuse.js";
import { prose, words } from "./text.js";

/** `onSubmitted` gets each job that the service accepted, and its curl command. */
export function createComposer(catalogue, onSubmitted) {
  const [models, operations, about, options, outlet] = ["models", "tabs", null, null, null].map(
    (name) => el("div", { class: name }),
  );
  const data = createDataPanel(catalogue, edited);
  const curl = curlBox();
  const run = el("button", { class: "primary" }, "Run");
  const node = el(
    "form",
    { class: "composer", onsubmit: send, oninput: edited, onchange: edited },
    step("Model", models, operations, about),
    step("Data", data.node),
    step(
      "Options",
      quiet("A blank field takes its default. Rates and probabilities are decimals."),
      options,
    ),
    el("section", { class: "card" }, curl.node),
    el("section", { class: "card launch" }, run, outlet),
  );
  let chosen, request, wanted, fields;

  /** Builds the form afresh, with `values`, or else with what suits of the route's example. */
  function choose(model, operation, values) {
    chosen = { model, operation };
    request = catalogue.operation(model, operation);
    wanted = findData(request.schema);
    const example = !values && !wanted?.required;
    values ??= example ? exampleValues(request, wanted && data.isGiven()) : {};
    fields = form(request.schema, values, "", (schema, name) =>
      name === "data" && isData(schema) ? { read() {} } : undefined,
    );
    fill(options, fields.node);
    fill(about, quiet(prose(request.description), example && " The form holds a made-up example."));
    fill(outlet);
    data.ask(model, wanted);
    data.node.closest("section").hidden = !wanted;
    showChoices();
    showCommand();
  }

  function showChoices() {
    if (!models.children.length) {
      const card = (model) =>
        radio(
          "model",
          model.name,
          () => choose(model, chosen.operation),
          el("b", {}, model.title),
          quiet(model.description),
        );
      const tab = (name) => radio("operation", name, () => choose(chosen.model, name), words(name));
      fill(models, catalogue.models.map(card));
      fill(operations, chosen.model.operations.map(tab));
    }
    models.querySelector(`[value="${chosen.model.name}"]`).checked = true;
    operations.querySelector(`[value="${chosen.operation}"]`).checked = true;
  }

  function edited() {
    if (!run.disabled) fill(outlet);
    showCommand();
  }

  /** A batch that evaluates has its data there, and not in `calibrate`. */
  function read() {
    const body = fields.read() ?? {};
    const given = wanted && data.read();
    if (!given) return body;
    if (!wanted.nested) return { data: given, ...body };
    const fit = body.evaluate ? "evaluate" : "calibrate";
    return { ...body, [fit]: { data: given, ...body[fit] } };
  }

  function showCommand() {
    try {
      curl.show(curlCommand(request.path, read()));
    } catch (error) {
      curl.show(`# ${error.message}`);
    }
  }

  async function send(event) {
    event.preventDefault();
    const work = async () => {
      markErrors(node);
      try {
        const body = read();
        onSubmitted(await submit(request.path, body), curlCommand(request.path, body));
      } catch (error) {
        markErrors(node, faultyFields(error));
        throw error;
      }
    };
    await attempt(outlet, "Sending…", work, [run]);
    node.querySelector("[aria-invalid]")?.scrollIntoView({ block: "center" });
  }

  /** Opens the form of an operation at the parameters of a job, with its data and options. */
  async function reuse(job, operation, parameters = { job_id: job.id }) {
    const model = catalogue.models.find(({ name }) => job.kind.startsWith(`${name}.`));
    const next = await followUp(catalogue, model, job, operation, parameters);
    choose(model, next.operation, next.values);
    if (next.data) data.carry(next.data);
    location.hash = "#/";
  }

  choose(catalogue.models[0], catalogue.models[0].operations[0]);
  return { node, reuse };
}

/** An example's options go with its data or its lack of any; with other data, few would apply. */
function exampleValues({ schema, example }, hasData) {
  if (!hasData && !example.data) return example;
  return Object.fromEntries(schema.required.map((name) => [name, example[name]]));
}

/** A refusal of the data names its field only in the text. */
function faultyFields({ errors = [], message }) {
  return [...errors.map(({ field }) => field), ...(message.match(/\bdata(\.\w+)+/g) ?? [])];
}

/** The request's main data, in it or in its fit, and whether it must be given. */
function findData({ properties, required = [] }) {
  if (isData(properties.data)) return { schema: properties.data, required: required.includes("data") };
  const schema = properties.calibrate?.properties.data;
  return isData(schema) ? { schema, required: true, nested: true } : undefined;
}

function step(title, ...content) {
  return el("section", { class: "card step" }, el("h2", {}, title), content);
}

function radio(name, value, onchange, ...content) {
  return el("label", {}, el("input", { type: "radio", name, value, onchange }), content);
}
