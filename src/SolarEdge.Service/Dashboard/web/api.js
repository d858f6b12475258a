// The service's routes. Addresses are relative, so the page also works under a reverse proxy's prefix.

/** @import { Replies } from "../types/api.js" */
/** @import { Moment } from "../types/page.js" */

const TIMEOUT_MS = 10_000;

/** The routes whose 503 says that there is no forecast or plan at present. From any other, it is a failure. */
const MAY_BE_ABSENT = /^(forecast|energy|battery-plan)\?/;

/** The latest reply of one route. @template {keyof Replies} Name */
export class Route {
  /** @type {Replies[Name] | null} Null also when the service has no such thing at present. */
  reply = null;
  #name;
  #address = "";
  #version = "";

  /** @param {Name} name */
  constructor(name) {
    this.#name = name;
  }

  /**
   * Asks the service, unless the same question was answered at the same version.
   * @param {string} version Changes whenever the reply may have.
   * @param {Record<string, string>} [parameters]
   * @returns {Promise<boolean>} Whether there is a new reply.
   */
  async load(version, parameters = {}) {
    const address = `${this.#name}?${new URLSearchParams(parameters)}`;
    if (address === this.#address && version === this.#version) return false;
    // The reply to another question must not pass for this one's if the request fails.
    if (address !== this.#address) this.reply = null;
    [this.#address, this.#version] = [address, version];
    const reply = await get(address).catch(error => {
      this.#version = "";
      throw error;
    });
    // Another question may have been asked meanwhile.
    if (address !== this.#address) return false;
    this.reply = /** @type {Replies[Name] | null} */ (reply);
    return true;
  }
}

export const getStatus = async () => /** @type {Replies["status"]} */ (await get("status"));

/** @param {Moment} moment The service works a record out once in each step of 15 minutes. */
export const recordVersion = ({ status, now }) => `${status.started} ${status.relearning} ${Math.floor(now / 900)}`;

/** @type {(address: string) => Promise<unknown>} */
async function get(address) {
  // Unlike the page's own address, this base never holds credentials, which fetch would refuse.
  const url = new URL(`api/v1/${address}`, location.origin + location.pathname);
  const response = await fetch(url, { signal: AbortSignal.timeout(TIMEOUT_MS) });
  if (response.status === 503 && MAY_BE_ABSENT.test(address)) return null;
  if (response.status === 401) throw new AccessError();
  if (!response.ok) throw new Error(`The service answered with status ${response.status}.`);
  return response.json();
}

/** The service does not take the token that the browser has. */
export class AccessError extends Error {}

/**
 * The quantile nearest to a level.
 * @template T
 * @param {number[]} levels
 * @param {T[]} quantiles
 * @param {number} level
 */
export function at(levels, quantiles, level) {
  const gaps = levels.map(other => Math.abs(other - level));
  return quantiles[gaps.indexOf(Math.min(...gaps))];
}

/**
 * Waits for every load, so that none is still under way when one has failed.
 * @param {(Promise<unknown> | false)[]} loads
 */
export async function loadAll(...loads) {
  for (const result of await Promise.allSettled(loads)) {
    if (result.status === "rejected") throw result.reason;
  }
}
