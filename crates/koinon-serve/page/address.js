// Keeps the model in the address, after the #, which the browser never sends anywhere.

import { state } from "./state.js";

/** @import {Place} from "./state.js" */

/** A larger model stays with its entry of the history, which a reload keeps too. */
const LONGEST = 200_000;
/** Browsers refuse many writes of their history, so within this a repeated change waits for a rest. */
const INTERVAL_MS = 1000;
const REST_MS = 150;
/** Changes of one kind that follow so closely are one step back. */
const GESTURE_MS = 1500;

/** @type {{cause: string | null, place: Place, timer: number} | null} */
let pending = null;
let last = { cause: "", time: 0 };
let written = { cause: /** @type {string | null} */ (""), time: 0 };

/**
 * Without a `cause`, it makes no step of the history.
 * @param {string | null} cause
 */
export function remember(cause) {
  if (pending && cause !== null && pending.cause !== cause) write();
  clearTimeout(pending?.timer);
  const { model, seed, extent, unzoomed, pausedAt, study, options } = state;
  const place = { model, seed, extent, unzoomed, pausedAt, study, options };
  pending = { cause: pending?.cause ?? cause, place, timer: setTimeout(write, REST_MS) };
  if (pending.cause !== written.cause || Date.now() - written.time > INTERVAL_MS) write();
}

function write() {
  if (!pending) return;
  const { cause, place, timer } = pending;
  clearTimeout(timer);
  pending = null;
  written = { cause, time: Date.now() };
  const fragment = toFragment(place);
  const isNew = cause !== null && (cause !== last.cause || Date.now() - last.time > GESTURE_MS);
  if (cause !== null) last = { cause, time: Date.now() };
  if (fragment && location.hash === `#${fragment}`) return;
  const entry = fragment ? null : place;
  history[isNew ? "pushState" : "replaceState"](entry, "", `#${fragment ?? "large-model"}`);
}

/** @param {Place} place */
function toFragment({ model, ...rest }) {
  const size = [...model.files.values()].reduce(
    (sum, file) => sum + file.length,
    model.text.length,
  );
  if (size > LONGEST) return null;
  const parts = new URLSearchParams({ name: model.name, model: model.text });
  for (const [name, content] of model.files) {
    parts.set(
      `file:${name}`,
      btoa(Array.from(content, (byte) => String.fromCharCode(byte)).join("")),
    );
  }
  parts.set("view", JSON.stringify(rest));
  return parts.toString();
}

/**
 * What the address holds, as far as it can be read.
 * @returns {Partial<Place> | null}
 */
export function recall() {
  clearTimeout(pending?.timer);
  pending = null;
  last = { cause: "", time: 0 };
  const parts = new URLSearchParams(location.hash.slice(1));
  const text = parts.get("model");
  if (text === null) return history.state;
  const model = { name: parts.get("name") ?? "model.toml", text, files: new Map() };
  try {
    for (const [key, content] of parts) {
      if (!key.startsWith("file:")) continue;
      model.files.set(
        key.slice(5),
        Uint8Array.from(atob(content), (own) => own.charCodeAt(0)),
      );
    }
    const { seed, extent, unzoomed, pausedAt, study, options } = JSON.parse(
      parts.get("view") ?? "",
    );
    return { model, seed, extent, unzoomed, pausedAt, study, options };
  } catch {
    return { model };
  }
}
