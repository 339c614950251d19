// The ways in which another model comes in: the gallery, the editor, files and the address.

import { remember } from "./address.js";
import { Connection, lastAnswer } from "./connection.js";
import { change, forget, refresh } from "./live.js";
import { NO_VIEW, state, update } from "./state.js";
import { followModel, runStudy } from "./study.js";
import { clearUndo, keep } from "./undo.js";

/** @import {Place} from "./state.js" */
/** @import {Example, Extent} from "./types.js" */

const TYPING_MS = 250;
/** A table, a list or a matrix could be either payoffs or a network, so the user is asked. */
const KEY_BY_EXTENSION = new Map([
  ["graphml", "network"],
  ["gml", "network"],
  ["net", "network"],
  ["mtx", "network"],
  ["edges", "network"],
  ["nfg", "payoffs"],
]);

let typing = 0;

export const newSeed = () => crypto.getRandomValues(new Uint32Array(1))[0] % 1_000_000;

/** @param {Partial<Place>} place */
export function open(place) {
  clearTimeout(typing);
  forget();
  clearUndo();
  const isKnown = state.catalogue.studies.some((form) => form.name === place.study);
  const keepsStill = matchMedia("(prefers-reduced-motion: reduce)").matches;
  update({
    ...NO_VIEW,
    model: place.model,
    seed: place.seed ?? state.seed,
    extent: place.extent ?? null,
    pausedAt: place.pausedAt ?? (keepsStill ? 0 : null),
    study: isKnown ? place.study : "",
    options: place.options ?? {},
    description: null,
    sliders: [],
    unzoomed: place.unzoomed ?? null,
    failure: null,
    result: null,
    call: null,
  });
  refresh();
  runStudy();
}

/** @param {Example} example */
export function openExample({ name, text, study, options, extent }) {
  open({ model: { name, text, files: new Map() }, study, options, extent });
}

/** @param {string} text */
export function type(text) {
  keep(state.model.text, "typing");
  setText(text);
}

/** @param {string} text */
export function setText(text) {
  forget();
  update({ model: { ...state.model, text } });
  remember("typing");
  followModel();
  clearTimeout(typing);
  typing = setTimeout(refresh, TYPING_MS);
}

/**
 * @param {Extent | null} extent
 * @param {Extent | null} unzoomed
 */
export function setExtent(extent, unzoomed) {
  update({ extent, unzoomed });
  remember("extent");
  refresh({ keepsSliders: true });
}

/** @param {File} file */
const extension = (file) => file.name.toLowerCase().split(".").pop() ?? "";

/** @param {File} file */
const contentOf = async (file) => new Uint8Array(await file.arrayBuffer());

/** @param {File[]} files */
export async function openFiles(files) {
  const limit = state.catalogue.request_bytes;
  const large = files.find((file) => file.size > limit);
  if (large) return fail(`${large.name} is past the explorer's limit of ${limit >> 20} MiB.`);
  const model = files.find((file) => extension(file) === "toml");
  const isNamed = (/** @type {File} */ file) =>
    [`"`, `'`].some((quote) => state.model.text.includes(quote + file.name + quote));
  if (model) return openModel(model, files);
  if (files.every(isNamed)) return attach(files, null);
  if (files.length > 1) return fail("Drop one file, or a model file with those that it names.");
  const key = KEY_BY_EXTENSION.get(extension(files[0]));
  return key ? attach(files, key) : update({ dropped: files[0] });
}

/**
 * @param {File} file
 * @param {File[]} all It may name the others.
 */
export async function openModel(file, all) {
  const files = await read(all, new Map());
  if (!files) return;
  const connection = new Connection();
  const [answer] = await lastAnswer(
    connection,
    { decode: {} },
    { name: file.name, text: "", files },
  );
  connection.close();
  if (answer.kind === "error") fail(answer.message);
  if (answer.kind !== "text") return;
  files.delete(file.name);
  open({ model: { name: answer.name, text: answer.text, files } });
  remember(`file ${file.name}`);
}

/**
 * @param {File[]} added
 * @param {string | null} key That of the model which is to name the first.
 */
export async function attach(added, key) {
  const kept = [...state.model.files].filter(([name]) => state.model.text.includes(name));
  const files = await read(added, new Map(kept));
  if (!files) return;
  forget();
  update({ model: { ...state.model, files } });
  if (key) {
    change({ set: [key, added[0].name] });
  } else {
    remember("files");
    followModel();
    refresh();
  }
}

/**
 * @param {File[]} files
 * @param {import("./types.js").Model["files"]} into
 */
async function read(files, into) {
  try {
    for (const file of files) into.set(file.name, await contentOf(file));
    return into;
  } catch {
    return fail("That could not be read as a file.");
  }
}

/** @param {string} message */
export function fail(message) {
  update({ failure: { kind: "error", message } });
}
