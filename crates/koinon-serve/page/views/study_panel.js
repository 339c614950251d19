// The studies: a button for each, the form of the chosen one, and its result.

import { state } from "../state.js";
import { chooseStudy, connection, runStudy } from "../study.js";
import { useMemo } from "../vendor/hooks.js";
import { Figure } from "./figure.js";
import { html } from "./html.js";
import { ExportButton, Messages, Progress, TextInput } from "./parts.js";

/** @import {Field, Form, Options} from "../types.js" */
/** @import {FromInput} from "./html.js" */

export function StudyPanel() {
  const { catalogue, study, options, call, description, values } = state;
  const { result, studyFailure, studyProgress, isOutdated, isDark } = state;
  // A network that plays draws the page sixty times a second.
  const inputs = [study, options, call, description, values, result, studyFailure, studyProgress];
  return useMemo(() => {
    const form = catalogue.studies.find((own) => own.name === study);
    const button = (
      /** @type {Form} */ { name, about },
    ) => html`<button type="button" class="pill" title=${about}
      aria-pressed=${name === study} onClick=${() => chooseStudy(name === study ? "" : name, {})}
    >${name}</button>`;
    return html`<section class="study card" aria-label="Studies" aria-busy=${studyProgress !== null}>
      <nav class="studies" aria-label="Choose a study"><h2>Studies</h2>${catalogue.studies.map(button)}</nav>
      ${form && chosenStudy(form)}
    </section>`;
  }, [...inputs, isOutdated, isDark]);
}

/** @param {Form} form */
function chosenStudy(form) {
  const { result, studyFailure, studyProgress, isOutdated } = state;
  const isRunning = studyProgress !== null;
  const remark = [
    studyFailure === "" && "It was cancelled before it had a result.",
    result?.is_partial && "It was cancelled, so this result is partial.",
  ];
  return html`<div class="bar">
      <p class="about">${form.about}.</p>
      ${isOutdated && html`<span class="badge">The model has changed</span>`}
      ${isRunning && html`<${Progress} done=${studyProgress} onCancel=${() => connection.cancel()} />`}
      ${(!isRunning || isOutdated) && html`<button type="button" onClick=${runStudy}>Run again</button>`}
      <${ExportButton} what="the study" source=${result?.source} />
    </div>
    <${OptionsForm} key=${form.name} form=${form} />
    <${Messages} kind="error" texts=${[studyFailure, result?.failure]} />
    <${Messages} kind="warning" texts=${remark} />
    ${
      result &&
      html`<div class="result ${isRunning || isOutdated ? "outdated" : ""}">
      ${result.svg && html`<${Figure} result=${result} />`}
      <div class="findings">
        <pre tabindex="0" aria-label="Summary">${result.summary.trimEnd()}</pre>
        <${Messages} kind="warning" texts=${result.warnings} />
      </div>
    </div>`
    }`;
}

/**
 * With the options of the study that it makes at each point, if it is a sweep.
 * @param {Form} form
 * @param {Options} options
 */
function fieldsOf(form, options) {
  const field = form.options.find((own) => own.key === "task");
  const task = field && (options.task || state.description?.options.task || field.default);
  const inner = state.catalogue.studies.find((own) => own.name === task);
  return [...form.options, ...(inner?.options ?? []), ...form.choices];
}

/** @param {{form: Form}} props */
function OptionsForm({ form }) {
  const { options, call, description } = state;
  /** @type {(key: string, text: string) => void} */
  const set = (key, text) => {
    const all = { ...options, [key]: text };
    const keys = fieldsOf(form, all).map((own) => own.key);
    const kept = Object.entries(all).filter((own) => own[1] && keys.includes(own[0]));
    chooseStudy(form.name, Object.fromEntries(kept));
  };
  const input = (/** @type {Field} */ { key, help, placeholder, names, is_switch, ...field }) => {
    const ofFile = description?.options[key];
    const usual = String(ofFile ?? field.default ?? (is_switch ? false : placeholder));
    const value = options[key] ?? call?.options[key] ?? "";
    const named = { id: `option-${key}`, "aria-describedby": `help-${key}` };
    const pick = (/** @type {FromInput} */ { currentTarget: { value, checked } }) => {
      const text = is_switch ? String(checked) : value;
      set(key, is_switch && text === usual ? "" : text);
    };
    let control = html`<${TextInput} ...${named} value=${value} placeholder=${usual} title=${usual}
      onEnter=${(/** @type {string} */ text) => set(key, text)} />`;
    if (is_switch) {
      control = html`<input ...${named} type="checkbox" checked=${(value || usual) === "true"} onChange=${pick} />`;
    } else if (names) {
      control = html`<select ...${named} value=${value} onChange=${pick}>
        <option value="">${usual} (default)</option>
        ${names.map((name) => html`<option value=${name}>${name}</option>`)}
      </select>`;
    }
    return html`<div class="field" key=${key}>
      <label for=${named.id}>${key.replaceAll("_", " ")}</label>${control}
      <small id="help-${key}">${help}</small>
    </div>`;
  };
  const fields = fieldsOf(form, options);
  const given = Object.entries(call?.options ?? options).map(([key, text]) =>
    text === "true" ? key : `${key} ${text}`,
  );
  return (
    fields.length > 0 &&
    html`<details ...${state.studyFailure && given.length > 0 && { open: true }}>
    <summary>Options <code>${given.join(" · ")}</code></summary>
    <div class="fields">${fields.map(input)}</div>
  </details>`
  );
}
