// Gives away what is shown: its figure, its data, its model, and the calls that give it again.

import { Connection, lastAnswer } from "../connection.js";
import { update } from "../state.js";
import { connection as ofStudies } from "../study.js";
import { useLayoutEffect, useMemo, useState } from "../vendor/hooks.js";
import { html } from "./html.js";
import { Dialog, Messages, Progress } from "./parts.js";

/** @import {Source} from "../state.js" */
/** @import {Model} from "../types.js" */

const FIGURES = ["SVG", "PNG", "PDF"];
const DATA = ["CSV", "Parquet", "JSON"];
/** The browser has begun a download by then. */
const DOWNLOAD_MS = 10_000;

/**
 * @param {string} name
 * @param {BlobPart} content
 */
function save(name, content) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  link.download = name.split(/[/\\]/).pop() ?? name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), DOWNLOAD_MS);
}

/** @param {{model: Model}} props */
export function ModelFiles({ model: { name, text, files } }) {
  const named = [...files].filter((file) => text.includes(file[0]));
  return [/** @type {const} */ ([name, text]), ...named].map(
    ([own, content]) => html`<button type="button" class="file" aria-label="Save ${own}"
      title="Save ${own}" onClick=${() => save(own, content)}>${own}</button>`,
  );
}

/** @param {{source: Source}} props */
export function Takeaway({ source }) {
  const { model, call } = source;
  const [work, setWork] = useState(/** @type {{done: number, cancel: () => void} | null} */ (null));
  const [failure, setFailure] = useState("");
  const own = useMemo(() => new Connection(), []);
  useLayoutEffect(() => () => own.close(), []);

  const fetchFile = async (/** @type {string} */ format) => {
    const file = format.toLowerCase();
    const on = source.isKept && !ofStudies.isBusy ? ofStudies : own;
    const live = FIGURES.includes(format) && source.live;
    const ask = live ? { live: { ...live, file } } : { study: { ...source.study, file } };
    let isCancelled = false;
    const cancel = () => {
      isCancelled = true;
      on.cancel();
    };
    setFailure("");
    setWork({ done: 0, cancel });
    const [answer, bytes] = await lastAnswer(on, ask, model, (done) => setWork({ done, cancel }));
    setWork(null);
    if (answer.kind === "error") setFailure(answer.message);
    const name = `${model.name.replace(/\.[^.]*$/, "")}-${live ? "portrait" : call.name}.${file}`;
    if (answer.kind === "file" && !isCancelled) save(name, bytes);
  };
  const buttons = (/** @type {string[]} */ formats) =>
    formats.map(
      (format) => html`<button type="button" aria-disabled=${Boolean(work)}
      onClick=${() => work || fetchFile(format)}>${format}</button>`,
    );
  const remark = source.isPartial && "This result is partial. The calls below give the whole one.";
  return html`<${Dialog} title="Export" onClose=${() => update({ takeaway: null })}>
    <dl>
      <dt>Figure</dt><dd class="row">${buttons(FIGURES)}</dd>
      <dt>Data</dt>
      <dd class="row">
        ${buttons(DATA)}${work && html`<${Progress} done=${work.done} onCancel=${work.cancel} />`}
      </dd>
      <dt>Model</dt><dd class="row"><${ModelFiles} model=${model} /></dd>
      <dt>Command</dt><${Code} what="the command" text=${call.command} />
      <dt>Python</dt><${Code} what="the Python call" text=${call.python} />
    </dl>
    <${Messages} kind="error" texts=${[failure]} />
    <${Messages} kind="warning" texts=${[remark]} />
    <p class="note">In the folder with the model's files, both calls give the same numbers.</p>
  <//>`;
}

/** @param {{what: string, text: string}} props */
function Code({ what, text }) {
  const [label, setLabel] = useState("Copy");
  const copy = () =>
    navigator.clipboard.writeText(text).then(
      () => setLabel("Copied"),
      () => setLabel("Not copied"),
    );
  return html`<dd class="call">
    <pre aria-label=${what}>${text}</pre>
    <button type="button" aria-label="Copy ${what}" onClick=${copy}>${label}</button>
  </dd>`;
}
