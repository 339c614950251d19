// The sliders, and the other settings of the model that change with one touch.

import { change } from "../live.js";
import { newSeed, setExtent } from "../model.js";
import { state, update } from "../state.js";
import { html } from "./html.js";
import { Messages, nearest, TextInput } from "./parts.js";

/** @import {Slider} from "../types.js" */
/** @import {FromInput} from "./html.js" */

export function Controls() {
  const { description, sliders } = state;
  if (!description) return html`<section class="controls"><h2>Model</h2></section>`;
  const { process, processes, start_key, is_random } = description;
  const setProcess = (/** @type {FromInput} */ event) => {
    update({ description: { ...description, process: event.currentTarget.value } });
    change({ set: ["process", event.currentTarget.value] });
  };
  return html`<section class="controls" aria-label="Model">
    <h2>Model</h2>
    ${sliders.map((slider) => html`<${SliderRow} key=${slider.key} slider=${slider} />`)}
    <${Messages} kind="note" texts=${description.tied} />
    <div class="row">
      <select aria-label="Process" title="The process" value=${process} onChange=${setProcess}>
        ${processes.map((name) => html`<option value=${name}>${name}</option>`)}
      </select>
      ${
        is_random &&
        html`<button type="button"
        onClick=${() => change({ set: ["seed", String(newSeed())] })}>New seed</button>`
      }
      ${
        start_key &&
        html`<button type="button" title="Takes ${start_key} out of the model"
        onClick=${() => change({ set: [start_key, null] })}>Clear start</button>`
      }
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
    if (!is_length) {
      // Another process has other sliders.
      const isOtherProcess = (text === "∞") !== (value === "∞");
      change({ set: [key, text || null] }, { keepsSliders: keepsSliders && !isOtherProcess });
    } else if (text === "" || Number.isFinite(Number(text))) {
      update({ values: { ...state.values, [key]: text } });
      setExtent(text ? { unit: key, from: 0, to: Number(text) } : null, null);
    }
  };
  const slide = (/** @type {FromInput} */ event) =>
    set(stops[Number(event.currentTarget.value)], true);
  return html`<div class="slider">
    <label for="slider-${key}">${symbol && html`<var>${symbol}</var> `}<span>${title}</span></label>
    <${TextInput} aria-label="Value of ${name}" value=${value}
      onEnter=${(/** @type {string} */ text) => set(text, false)} />
    <input id="slider-${key}" type="range" min="0" max=${stops.length - 1} aria-valuetext=${value}
      value=${nearest(stops.map(numberOf), numberOf(value))} disabled=${stops.length < 2}
      onInput=${slide} />
  </div>`;
}
