// Calls the service. Paths are relative, so the console also works under a proxy's prefix.

const KEY_ITEM = "latent-credit-key";
const RETRY_MILLISECONDS = 1000;

/** A refusal: a problem document of the service's, or one made alike in the browser. */
export class Problem extends Error {
  constructor({ detail, code, status, errors = [] }) {
    super(detail);
    Object.assign(this, { code, status, errors });
  }
}

/** The API key. It is kept for this tab only. */
export const key = {
  get: () => sessionStorage.getItem(KEY_ITEM) ?? "",
  set: (value) => sessionStorage.setItem(KEY_ITEM, value),
};

/** The response to a request, or a `Problem` if it is no success. */
export async function send(path, { headers = {}, ...options } = {}) {
  const authorization = key.get() ? { Authorization: `Bearer ${key.get()}` } : {};
  let response;
  try {
    response = await fetch(path, { ...options, headers: { ...headers, ...authorization } });
  } catch (error) {
    if (error.name === "AbortError") throw error;
    throw new Problem({ detail: "The service does not answer. Is it running?" });
  }
  if (response.ok) return response;
  const problem = await response.json().catch(() => ({}));
  const detail = `The service answered ${response.status} ${response.statusText}.`;
  throw new Problem({ detail, status: response.status, ...problem });
}

export async function getJson(path, options) {
  return (await send(path, options)).json();
}

/** A path with a query, less the options that are blank. A list repeats its name. */
export function withQuery(path, options) {
  const pairs = Object.entries(options).flatMap(([name, value]) =>
    [value ?? []]
      .flat()
      .filter((item) => item !== "")
      .map((item) => [name, item]),
  );
  return pairs.length ? `${path}?${new URLSearchParams(pairs)}` : path;
}

export function jobPath(id, rest = "") {
  return `v1/jobs/${encodeURIComponent(id)}${rest}`;
}

export function calibrationPath(name, rest = "") {
  return `v1/calibrations/${encodeURIComponent(name)}${rest}`;
}

export function submit(path, body, method = "POST") {
  const headers = { "Content-Type": "application/json" };
  return getJson(path, { method, headers, body: JSON.stringify(body) });
}

export function upload(file, options) {
  const headers = { "Content-Type": "application/octet-stream" };
  const path = withQuery("v1/datasets", { name: file.name, ...options });
  return getJson(path, { method: "POST", headers, body: file });
}

export function hasEnded(job) {
  return job.status !== "queued" && job.status !== "running";
}

/** Gives `onChange` the job at each change, and returns it once it has ended. */
export async function watch(id, onChange = () => {}, signal = undefined) {
  for (;;) {
    let job;
    try {
      for await (job of events(await send(jobPath(id, "/events"), { signal }))) onChange(job);
    } catch (error) {
      // A job outlives a restart of the service, so only a refusal ends the wait.
      if (error.name === "AbortError" || error.status < 500) throw error;
    }
    if (job && hasEnded(job)) return job;
    await new Promise((resolve) => setTimeout(resolve, RETRY_MILLISECONDS));
  }
}

// EventSource cannot send a key, so the stream is read here.
async function* events(response) {
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let pending = "";
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    const lines = (pending + chunk.value).split("\n");
    pending = lines.pop();
    for (const line of lines) if (line.startsWith("data:")) yield JSON.parse(line.slice(5));
  }
}

/** Saves a reply as a file. A plain link would not carry the key. */
export async function download(path, name) {
  const href = URL.createObjectURL(await (await send(path)).blob());
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
