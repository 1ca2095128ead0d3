import { Refusal, attempt } from "./dom.js";

const UPLOAD_BYTES = 10e6;

/** @param {string} method @param {string} path @param {unknown} [body] */
export async function request(method, path, body) {
  if (body instanceof File && body.size > UPLOAD_BYTES) {
    throw new Refusal(
      `${body.name}: is larger than the limit of ${UPLOAD_BYTES / 1e6} MB. Leave out some of it.`,
    );
  }
  const sent =
    body instanceof File
      ? { body }
      : { body: JSON.stringify(body), headers: { "Content-Type": "application/json" } };
  const response = await fetch(`/api/${path}`, { method, ...(body ? sent : {}) }).catch(() => {
    throw new Refusal(
      "The server doesn't answer. Start it again with `studio serve`; your drawing is kept.",
    );
  });
  if (response.ok) return response;
  throw new Refusal(
    (await response.json().catch(() => ({}))).error ??
      `The server refused that (${response.status}).`,
  );
}

/** @param {Record<string, Loose>} values a list repeats its key */
export function query(values) {
  const pairs = Object.entries(values).flatMap(([key, value]) =>
    [value ?? []].flat().map(one => [key, String(one)]),
  );
  return pairs.length ? `?${new URLSearchParams(pairs)}` : "";
}

/** @param {string} method @param {string} path @param {unknown} [body] @returns {Promise<Loose>} */
export const send = async (method, path, body) => (await request(method, path, body)).json();

/** @param {string} path @param {Record<string, Loose>} values */
export const get = (path, values = {}) => send("GET", path + query(values));

/** @param {string} path @param {unknown} body */
export const post = (path, body) => send("POST", path, body);

/**
 * One call at a time. Of those that come meanwhile, only the last is made.
 * @template {unknown[]} Arguments
 * @param {(...given: Arguments) => Promise<unknown>} act
 */
export function latest(act) {
  /** @type {Arguments | null} */
  let waiting = null;
  /** @type {Promise<void> | null} */
  let working = null;
  const work = async () => {
    for (let given; (given = waiting);) {
      waiting = null;
      await attempt(act)(...given);
    }
  };
  return (/** @type {Arguments} */ ...given) => {
    waiting = given;
    return (working ??= work().finally(() => (working = null)));
  };
}

/** A search's news, up to its end. @param {News} news @param {AbortSignal} signal */
export async function* watch(news, signal) {
  while (!signal.aborted) {
    yield news;
    if (news.ended) return;
    news = await get(`searches/${news.search}`, { seen: news.version });
  }
}

/** @param {News} news */
export function progressOf(news) {
  if (news.compiling)
    return "Compiling the kinematics for this machine. It takes some seconds, just this once…";
  if (!news.trials) return "Starting…";
  return `Run ${news.run}: ${news.trials.toLocaleString("en")} trials in ${news.seconds?.toFixed(1)} s`;
}
