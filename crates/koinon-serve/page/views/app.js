// The whole page: its header, its panels, and the files that are dropped on it.

import { remember } from "../address.js";
import { refresh } from "../live.js";
import { attach, openExample, openFiles, openModel } from "../model.js";
import { state, update } from "../state.js";
import { runStudy } from "../study.js";
import { toggleTheme } from "../theme.js";
import { useRef, useState } from "../vendor/hooks.js";
import { Controls } from "./controls.js";
import { Editor } from "./editor.js";
import { html } from "./html.js";
import { LivePanel } from "./live_panel.js";
import { Dialog } from "./parts.js";
import { StudyPanel } from "./study_panel.js";
import { Takeaway } from "./takeaway.js";

/** @import {FromInput} from "./html.js" */

export function App() {
  const [isOver, setOver] = useState(false);
  const hasFiles = (/** @type {DragEvent} */ event) => event.dataTransfer?.types.includes("Files");
  const over = (/** @type {DragEvent} */ event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    setOver(true);
  };
  const drop = (/** @type {DragEvent} */ event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    setOver(false);
    openFiles([...(event.dataTransfer?.files ?? [])]);
  };
  return html`<div class="app" onDragOver=${over} onDrop=${drop}>
    <${Header} />
    ${state.loss && html`<${Loss} />`}
    <main>
      <div class="side"><${Controls} /><${Editor} /></div>
      <div class="results"><${LivePanel} /><${StudyPanel} /></div>
    </main>
    ${state.takeaway && html`<${Takeaway} source=${state.takeaway} />`}
    ${state.dropped && html`<${Question} file=${state.dropped} />`}
    ${
      isOver &&
      html`<div class="drop" onDragLeave=${() => setOver(false)}>
      Drop a payoff table, a network or a model file
    </div>`
    }
  </div>`;
}

function Header() {
  const { catalogue, model } = state;
  const picker = useRef(/** @type {HTMLInputElement | null} */ (null));
  const chosen = catalogue.gallery.findIndex((own) => own.text === model.text);
  const choose = (/** @type {FromInput} */ event) => {
    const example = catalogue.gallery[Number(event.currentTarget.value)];
    openExample(example);
    remember(`example ${example.name}`);
  };
  const pick = (/** @type {FromInput} */ { currentTarget }) => {
    if (currentTarget.files?.length) openFiles([...currentTarget.files]);
    currentTarget.value = "";
  };
  return html`<header>
    <h1 title="koinon ${catalogue.version}">
      <img src=${new URL("../icon.svg", import.meta.url).href} alt="" />koinon
    </h1>
    <select class="gallery" aria-label="Gallery" value=${chosen} onChange=${choose}>
      <option value="-1" disabled hidden>${model.name}</option>
      ${catalogue.gallery.map((own, at) => html`<option value=${at}>${own.title}</option>`)}
    </select>
    <button type="button" title="A payoff table, a network or a model file. Or drop it on the page."
      onClick=${() => picker.current?.click()}>Open a file</button>
    <input ref=${picker} type="file" multiple hidden onChange=${pick} />
    <button type="button" onClick=${toggleTheme}>${state.isDark ? "Light" : "Dark"}</button>
  </header>`;
}

function Loss() {
  const retry = () => {
    refresh();
    if (!state.result) runStudy();
  };
  return html`<div class="loss bar" role="alert">
    <span>${state.loss}</span>
    <button type="button" onClick=${retry}>Try again</button>
  </div>`;
}

/** @param {{file: File}} props */
function Question({ file }) {
  const close = () => update({ dropped: null });
  const answer = (/** @type {string} */ label, /** @type {() => void} */ act) => {
    const onClick = () => {
      close();
      act();
    };
    return html`<button type="button" onClick=${onClick}>${label}</button>`;
  };
  return html`<${Dialog} title="What is in ${file.name}?" onClose=${close}>
    <p class="note">The same numbers can be payoffs or edges, so koinon does not guess.</p>
    <div class="row">
      ${answer("A payoff table", () => attach([file], "payoffs"))}
      ${answer("A network", () => attach([file], "network"))}
      ${answer("A model or a result", () => openModel(file, [file]))}
    </div>
  <//>`;
}
