// Small pieces that several views share.

import { update } from "../state.js";
import { useLayoutEffect, useRef, useState } from "../vendor/hooks.js";
import { html } from "./html.js";

/** @import {Source} from "../state.js" */
/** @import {Pair} from "../types.js" */
/** @import {FromInput} from "./html.js" */

/** Right and down, by key. */
export const ARROWS = /** @type {Map<string, Pair>} */ (
  new Map([
    ["ArrowLeft", [-1, 0]],
    ["ArrowRight", [1, 0]],
    ["ArrowUp", [0, -1]],
    ["ArrowDown", [0, 1]],
  ])
);

/** @param {KeyboardEvent} event */
export const isPress = (event) => event.key === "Enter" || event.key === " ";

/** @type {(value: number, low: number, high: number) => number} */
export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

/**
 * Where the pointer is, in fractions of an element's width and height.
 * @param {MouseEvent} event
 * @returns {Pair}
 */
export function fractionsOf(event, element = /** @type {Element} */ (event.currentTarget)) {
  const { left, top, width, height } = element.getBoundingClientRect();
  return [(event.clientX - left) / width, (event.clientY - top) / height];
}

/**
 * The place of the item that is nearest to a `value`.
 * @param {ArrayLike<number>} items
 * @param {number} value
 */
export function nearest(items, value) {
  let best = 0;
  for (let at = 0; at < items.length; at++) {
    if (items[at] === value) return at;
    if (Math.abs(items[at] - value) < Math.abs(items[best] - value)) best = at;
  }
  return best;
}

/**
 * By their digits. To make one takes far longer than to use it.
 * @type {Intl.NumberFormat[]}
 */
const formats = [];

/** @param {number} value */
export function numberText(value, digits = 12) {
  formats[digits] ??= new Intl.NumberFormat("en", { maximumSignificantDigits: digits });
  const size = Math.abs(value);
  const text =
    size !== 0 && (size < 1e-3 || size >= 1e9)
      ? Number(value.toPrecision(digits)).toExponential().replace("+", "")
      : formats[digits].format(value);
  return text.replace(/^-/, "−");
}

/** @param {number} fraction */
export const percent = (fraction) => `${100 * fraction}%`;

/**
 * Text that counts once it is entered.
 * @param {{value: string, onEnter: (text: string) => void}} props
 */
export function TextInput({ value, onEnter, ...attributes }) {
  const [draft, setDraft] = useState(/** @type {string | null} */ (null));
  const enter = (/** @type {FromInput} */ event) => {
    onEnter(event.currentTarget.value.trim());
    setDraft(null);
  };
  return html`<input type="text" spellcheck=${false} autocomplete="off" value=${draft ?? value}
    onInput=${(/** @type {FromInput} */ event) => setDraft(event.currentTarget.value)}
    onChange=${enter} onBlur=${() => setDraft(null)} ...${attributes} />`;
}

/** @param {{done: number, onCancel: () => void}} props */
export function Progress({ done, onCancel }) {
  return html`<span class="progress">
    <progress aria-label="Progress" ...${done > 0 ? { value: done } : {}} key=${done > 0} />
    <button type="button" onClick=${onCancel}>Cancel</button>
  </span>`;
}

/** @param {{kind: "error" | "warning" | "note", texts: (string | null | false | undefined)[]}} props */
export function Messages({ kind, texts }) {
  const role = kind === "error" ? "alert" : undefined;
  return texts.map((text) => {
    // Further lines point at a place in a formula.
    const [first, ...rest] = (text || "").split("\n");
    const lines = rest.length > 0 && html`<pre>${rest.join("\n")}</pre>`;
    return first && html`<div class=${kind} role=${role}>${first}${lines}</div>`;
  });
}

/** @param {{colour: string}} props */
export function Swatch({ colour }) {
  return html`<span class="swatch" style=${{ background: colour }} />`;
}

/** @param {{what: string, source: Source | null | undefined}} props */
export function ExportButton({ what, source }) {
  return html`<button type="button" aria-label="Export ${what}" disabled=${!source}
    onClick=${() => update({ takeaway: source })}>Export</button>`;
}

/** @param {{title: string, onClose: () => void, children: unknown}} props */
export function Dialog({ title, onClose, children }) {
  const dialog = useRef(/** @type {HTMLDialogElement | null} */ (null));
  useLayoutEffect(() => dialog.current?.showModal(), []);
  return html`<dialog ref=${dialog} aria-label=${title} onClose=${onClose}>
    <div class="bar">
      <h2>${title}</h2>
      <button type="button" onClick=${() => dialog.current?.close()}>Close</button>
    </div>
    ${children}
  </dialog>`;
}
