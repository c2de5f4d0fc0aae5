/** Requests to the service. Nothing here sends anything twice. */

export const API = "/api/v1";
const PATIENCE_MS = 30_000;
const FILE_PATIENCE_MS = 600_000;

export class Failure extends Error {
  /** @param {number} status 0 if no answer came. @param {Partial<Api.Failure>} body */
  constructor(status, body) {
    super(body.error ?? `The service answered with status ${status}. Its log says why.`);
    this.status = status;
    this.problems = body.problems ?? [];
    this.refusals = body.refusals ?? [];
  }
}

/** @param {unknown} error A fault of the page itself is thrown on. */
export function asFailure(error) {
  if (error instanceof Failure) return error;
  throw error;
}

/** @param {string} id */
export function axisPath(id) {
  return `/axes/${encodeURIComponent(id)}`;
}

/** Leaves out what is empty, and repeats the name for each entry of a list.
 * @param {string} path @param {Record<string, unknown>} parameters */
export function withQuery(path, parameters) {
  const query = new URLSearchParams();
  for (const [name, values] of Object.entries(parameters)) {
    for (const value of [values].flat()) {
      if (value != null && value !== "" && value !== false) query.append(name, String(value));
    }
  }
  return String(query) ? `${path}?${query}` : path;
}

/** @param {string} method @param {string} path @param {object} [body] @returns {Promise<any>} */
export function send(method, path, body) {
  const patience = body instanceof Blob ? FILE_PATIENCE_MS : PATIENCE_MS;
  return exchange(method, path, body, patience, (got) => (got.status === 204 ? null : got.json()));
}

/** @param {string} path */
export function get(path) {
  return send("GET", path);
}

/** A plain link would show a refusal as a page of JSON. @param {string} path */
export async function download(path) {
  const { blob, header } = await exchange(
    "GET",
    path,
    undefined,
    FILE_PATIENCE_MS,
    async (got) => ({
      blob: await got.blob(),
      header: got.headers.get("content-disposition") ?? "",
    }),
  );
  const encoded = /filename\*=utf-8''([^;]+)/i.exec(header)?.[1];
  const link = document.createElement("a");
  link.href = URL.createObjectURL(blob);
  link.download = encoded ? decodeURIComponent(encoded) : (/"(.+?)"/.exec(header)?.[1] ?? "");
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/** @template T
 * @param {string} method @param {string} path @param {object | undefined} body
 * @param {number} patience ms @param {(answer: Response) => Promise<T> | T} read */
async function exchange(method, path, body, patience, read) {
  const file = body instanceof Blob;
  try {
    const answer = await fetch(API + path, {
      method,
      body: file ? body : JSON.stringify(body),
      headers: body && { "Content-Type": file ? "application/octet-stream" : "application/json" },
      signal: AbortSignal.timeout(patience),
    });
    if (answer.ok) return await read(answer);
    throw new Failure(answer.status, await answer.json().catch(() => ({})));
  } catch (error) {
    if (error instanceof Failure) throw error;
    throw new Failure(0, { error: "The service did not answer. Check the Wi-Fi." });
  }
}
