// Calls to the service. Paths are relative, so the dashboard also works under a proxy's prefix.

import { askForKey, currentKey } from "./key.js";

/** A refusal by the service, or a failure to reach it (status 0). */
export class Problem extends Error {
  /**
   * @param {number} status
   * @param {string} detail
   * @param {Fault[]} faults
   */
  constructor(status, detail, faults = []) {
    super(detail);
    this.status = status;
    this.faults = faults;
  }
}

/**
 * A template tag that percent-encodes what is put into a path, since ids may hold any character.
 * @param {TemplateStringsArray} parts
 * @param {string[]} values
 * @returns {string}
 */
export function path(parts, ...values) {
  return String.raw(parts, ...values.map(encodeURIComponent));
}

/**
 * A path with those of the parameters that have a value.
 * @param {string} base
 * @param {Query} parameters
 * @returns {string}
 */
export function withQuery(base, parameters) {
  const query = new URLSearchParams();
  for (const [name, value] of Object.entries(parameters)) if (value) query.set(name, value);
  return query.size > 0 ? `${base}?${query}` : base;
}

/**
 * Sends a request with the key, asks for a key if one is needed, and throws a `Problem` for a refusal.
 * @param {string} url
 * @param {RequestInit} options
 * @returns {Promise<Response>}
 */
export async function request(url, options = {}) {
  const key = currentKey();
  const response = await fetch(url, { ...options, headers: key ? { Authorization: `Bearer ${key}` } : {} }).catch(
    () => {
      options.signal?.throwIfAborted();
      throw new Problem(0, "The service cannot be reached.");
    },
  );
  if (response.ok) return response;
  const reason = key ? "That key is unknown or has been revoked." : "This service needs a key.";
  if (response.status === 401 && (key !== currentKey() || (await askForKey(reason)))) return request(url, options);
  /** @type {{detail?: string, errors?: Fault[]}} */
  const problem = await response.json().catch(() => ({}));
  throw new Problem(response.status, problem.detail ?? `The service answered ${response.status}.`, problem.errors);
}

/**
 * @template T
 * @param {string} url
 * @param {RequestInit} options
 * @returns {Promise<T>}
 */
export async function json(url, options = {}) {
  return (await request(url, options)).json();
}

/** @type {(work: Work) => boolean} */
export const isGoing = (work) => work.status === "queued" || work.status === "running";

/**
 * Shows a job or a run until it ends, and gives its last state. It waits out a restart of the service.
 * @template {Work} T
 * @param {string} url
 * @param {T} work
 * @param {(work: T, trouble?: string) => void} show
 * @param {AbortSignal} signal
 * @returns {Promise<T>}
 */
export async function follow(url, work, show, signal) {
  /** @type {string | undefined} */
  let trouble;
  for (let pause = 100; isGoing(work); pause = Math.min(pause * 1.3, 1000)) {
    show(work, trouble);
    await new Promise((resolve) => setTimeout(resolve, pause));
    try {
      work = await json(url, { signal });
      trouble = undefined;
    } catch (error) {
      if (!(error instanceof Problem) || (error.status !== 0 && error.status < 500)) throw error;
      trouble = `${error.message} Trying again.`;
    }
  }
  return work;
}
