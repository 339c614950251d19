// Templates that give elements, so that users' text is never read as markup.

import htm from "../vendor/htm.js";
import { h } from "../vendor/preact.js";

export const html = htm.bind(h);

/** @typedef {{currentTarget: HTMLInputElement}} FromInput */
