// The request that goes on from an earlier job: at its parameters, with its data and its options.

import { getJson, jobPath } from "./api.js";

// These describe one job, and not what it was fitted to.
const OWN_FIELDS = ["seed", "label", "metadata", "tables"];

/** The operation to open, the values of its form, and the data to carry over, if any. */
export async function followUp(catalogue, model, job, wanted, parameters) {
  const earlier = await getJson(jobPath(job.id, "/request")).catch((error) => {
    if (error.code === "request_not_kept") return {};
    throw error;
  });
  const isBatch = job.kind.endsWith(".batch");
  const { data, ...options } = earlier.calibrate ?? earlier;
  const { properties } = catalogue.operation(model, wanted).schema;
  const shared = Object.entries(options).filter(
    ([name]) => name in properties && !OWN_FIELDS.includes(name),
  );
  const values = { ...Object.fromEntries(shared), parameters };
  if (!isBatch) return { operation: wanted, values, data };
  return { operation: "batch", values: { evaluate: values, group_by: earlier.group_by }, data };
}
