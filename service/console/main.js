// Shows the page that the address names: #/, #/jobs, #/jobs/{id}, #/calibrations or #/key.

import { calibrationsPage } from "./calibrations.js";
import { loadCatalogue } from "./catalogue.js";
import { createComposer } from "./composer.js";
import { button, el, fill, notice } from "./dom.js";
import { jobPage } from "./job.js";
import { jobsPage } from "./jobs.js";
import { keyPage } from "./key.js";

const main = document.querySelector("main");
// The curl command of each job that was sent from this page.
const commands = new Map();
let loaded;
let visit = new AbortController();

async function load() {
  const catalogue = await loadCatalogue();
  const composer = createComposer(catalogue, (job, command) => {
    commands.set(job.id, command);
    location.hash = `#/jobs/${job.id}`;
  });
  return { catalogue, composer };
}

async function page(section, id, signal) {
  if (section === "key") return keyPage(useNewKey);
  try {
    loaded ??= await load();
  } catch (error) {
    if (error.status === 401) return keyPage(useNewKey, error);
    return el(
      "section",
      { class: "card narrow" },
      notice(error, "error"),
      button("Try again", show),
    );
  }
  if (section === "calibrations") return calibrationsPage(loaded);
  if (section !== "jobs") return loaded.composer.node;
  if (!id) return jobsPage(loaded.catalogue);
  return jobPage(id, { ...loaded, command: commands.get(id), signal });
}

// Datasets and jobs belong to a key's owner, so nothing that the last key loaded is kept.
function useNewKey() {
  loaded = undefined;
  if (location.hash === "#/key") location.hash = "#/";
  else show();
}

async function show() {
  visit.abort();
  visit = new AbortController();
  const { signal } = visit;
  const [, section, id] = location.hash.split("/");
  for (const link of document.querySelectorAll("nav a")) {
    link.ariaCurrent = link.hash === `#/${section ?? ""}` ? "page" : null;
  }
  const content = await page(section, id, signal);
  if (signal.aborted) return;
  fill(main, content);
  scrollTo(0, 0);
}

addEventListener("hashchange", show);
// A file that misses the drop zone must not replace the page, and the form with it.
for (const name of ["dragover", "drop"]) addEventListener(name, (event) => event.preventDefault());
show();
