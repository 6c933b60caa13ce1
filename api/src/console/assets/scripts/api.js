/** Calls to the service, with the session's cookie. */

/** A request that the service refused, or that did not reach it. */
export class Refusal extends Error {}

/**
 * @typedef {object} Call
 * @property {BodyInit} [body]
 * @property {unknown} [json]
 * @property {AbortSignal} [signal]
 */

/**
 * Gives the reply if it is a success, and otherwise throws what the service said.
 * @param {string} method
 * @param {string} url
 * @param {Call} call
 * @returns {Promise<Response>}
 */
export async function request(method, url, { body, json, signal } = {}) {
  let response;
  try {
    response = await fetch(url, { method, signal, body: json === undefined ? body : JSON.stringify(json) });
  } catch (error) {
    throw signal?.aborted ? error : new Refusal("the service cannot be reached");
  }
  if (response.ok) return response;
  if (response.status === 401) throw new Refusal("you are signed out; sign in again, in another tab to keep this one");
  const problem = await response.json().catch(() => ({}));
  throw new Refusal(problem.detail ?? `the service answered ${response.status}`);
}

/**
 * As `request`, for a reply in JSON. One with no content gives null.
 * @param {string} method
 * @param {string} url
 * @param {Call} [options]
 * @returns {Promise<any>}
 */
export async function call(method, url, options) {
  const response = await request(method, url, options);
  return response.status === 204 ? null : response.json();
}

/**
 * Whether a list has a thing of this name.
 * @param {string} path
 * @param {string} name
 * @param {Record<string, string>} filter
 * @returns {Promise<boolean>}
 */
export async function isListed(path, name, filter = {}) {
  for (let after; after !== null;) {
    /** @type {{items: {name: string}[], next: string | null}} */
    const { items, next } = await call("GET", withQuery(path, { ...filter, after }));
    if (items.some((item) => item.name === name.toUpperCase())) return true;
    after = next;
  }
  return false;
}

/**
 * A URL with those parameters that have a value.
 * @param {string} path
 * @param {Record<string, unknown>} parameters
 * @returns {string}
 */
export function withQuery(path, parameters) {
  const given = Object.entries(parameters).filter(([, value]) => value);
  return given.length ? `${path}?${new URLSearchParams(given.map(([name, value]) => [name, String(value)]))}` : path;
}

/**
 * A message, or an error's, with a capital first letter.
 * @param {unknown} message
 * @returns {string}
 */
export function sentence(message) {
  const text = message instanceof Error ? message.message : String(message);
  return text.charAt(0).toUpperCase() + text.slice(1);
}
