// The sliders, and the other settings of the model that change with one touch.

import { change } from "../live.js";
import { fail, newSeed, setExtent } from "../model.js";
import { state, update } from "../state.js";
import { html } from "./html.js";
import { nearest, TextInput } from "./parts.js";

/** @import {Slider} from "../types.js" */
/** @import {FromInput} from "./html.js" */

export function Controls() {
  const { description, sliders, values } = state;
  if (!description) return html`<section class="controls"><h2>Model</h2></section>`;
  const { menus, start_key, is_random } = description;
  /** @type {(key: string, text: string) => void} */
  const set = (key, text) => change({ set: [key, text || null] });
  /** @type {(entry: [string, string[]]) => unknown} */
  const menu = ([key, names]) => html`<label for=${key}>${key.replace("_", " ")}</label>
    <select id=${key} value=${values[key] ?? ""}
      onChange=${(/** @type {FromInput} */ event) => set(key, event.currentTarget.value)}>
      <option value="" disabled hidden>as in the file</option>
      ${names.map((name) => html`<option value=${name}>${name}</option>`)}
    </select>`;
  const { help, default: usual } = state.catalogue.network;
  return html`<section class="controls" aria-label="Model">
    <div class="bar">
      <h2>Model</h2>
      ${
        start_key &&
        html`<button type="button" title="Takes ${start_key} out of the model"
        onClick=${() => change({ set: [start_key, null] })}>Clear start</button>`
      }
      ${
        is_random &&
        html`<button type="button"
        onClick=${() => change({ set: ["seed", String(newSeed())] })}>New seed</button>`
      }
    </div>
    ${sliders.map((slider) => html`<${SliderRow} key=${slider.key} slider=${slider} />`)}
    <div class="choices">
      ${Object.entries(menus).map(menu)}
      <label for="network">network</label>
      <${TextInput} id="network" value=${values.network ?? ""} placeholder="${usual}; try lattice:100"
        title=${help} onEnter=${(/** @type {string} */ text) => set("network", text)} />
    </div>
  </section>`;
}

/** @param {string} text */
const numberOf = (text) => (text === "∞" ? Infinity : Number(text));

/** @param {{slider: Slider}} props */
function SliderRow({ slider: { key, symbol, title, stops, is_length } }) {
  const value = state.values[key] ?? "";
  const name = [symbol, title].filter(Boolean).join(" ");
  /** @type {(text: string, keepsSliders: boolean) => void} */
  const set = (text, keepsSliders) => {
    if (!is_length) return change({ set: [key, text || null] }, { keepsSliders });
    if (text && !(Number(text) > 0 && Number(text) < Infinity)) {
      return fail(`${key} ${text}: must be a number above 0, such as 1e4`);
    }
    update({ values: { ...state.values, [key]: text } });
    setExtent(text ? { unit: key, from: 0, to: Number(text) } : null, null);
  };
  const tied = state.description?.tied[key];
  const slide = (/** @type {FromInput} */ event) =>
    set(stops[Number(event.currentTarget.value)], true);
  return html`<div class="slider">
    <label for="slider-${key}">${symbol && html`<var>${symbol}</var> `}<span>${tied ? `= ${tied}` : title}</span></label>
    <${TextInput} aria-label="Value of ${name}" value=${value}
      onEnter=${(/** @type {string} */ text) => set(text, false)} />
    <input id="slider-${key}" type="range" min="0" max=${stops.length - 1} aria-valuetext=${value}
      value=${nearest(stops.map(numberOf), numberOf(value))} disabled=${stops.length < 2}
      hidden=${stops.length === 0}
      onInput=${slide} />
  </div>`;
}
