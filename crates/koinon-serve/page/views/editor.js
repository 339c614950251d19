// The text of the model file, with any error marked at its line.

import { setText, type } from "../model.js";
import { state } from "../state.js";
import { travel } from "../undo.js";
import { useLayoutEffect, useMemo, useRef, useState } from "../vendor/hooks.js";
import { html } from "./html.js";
import { Messages } from "./parts.js";
import { ModelFiles } from "./takeaway.js";

/** @import {FromInput} from "./html.js" */

export function Editor() {
  const { model, failure } = state;
  const [isWide, setWide] = useState(false);
  const line = failure?.line ?? null;
  return html`<section class="editor ${isWide ? "wide" : ""}" aria-label="Model file">
    <div class="bar">
      <h2>Model file</h2>
      <button type="button" class="widen" aria-pressed=${isWide} onClick=${() => setWide(!isWide)}>Wide</button>
      <${ModelFiles} model=${model} />
    </div>
    ${useMemo(() => html`<${Text} text=${model.text} line=${line} />`, [model.text, line])}
    <div id="fault"><${Messages} kind="error" texts=${[line !== null && failure?.message]} /></div>
  </section>`;
}

/** @param {{text: string, line: number | null}} props */
function Text({ text, line }) {
  const area = useRef(/** @type {HTMLTextAreaElement | null} */ (null));
  const gutter = useRef(/** @type {HTMLElement | null} */ (null));
  const count = text.split("\n").length;
  const follow = () =>
    gutter.current?.style.setProperty("top", `${-(area.current?.scrollTop ?? 0)}px`);
  useLayoutEffect(() => {
    // While the user types, the view stays with the cursor.
    if (line !== null && area.current && area.current !== document.activeElement) {
      area.current.scrollTop = ((line - 3) * area.current.scrollHeight) / count;
    }
  }, [line]);
  const undo = (/** @type {KeyboardEvent & FromInput} */ event) => {
    const [key, own] = [event.key.toLowerCase(), event.currentTarget];
    if (!(event.ctrlKey || event.metaKey) || (key !== "z" && key !== "y")) return;
    event.preventDefault();
    const other = travel(text, key === "y" || event.shiftKey);
    if (other === undefined) return;
    let same = 0;
    while (same < other.length && other[same] === text[same]) same++;
    own.value = other;
    own.selectionStart = own.selectionEnd = same + Math.max(other.length - text.length, 0);
    setText(other);
  };
  return html`<div class="code">
    <div class="gutter" aria-hidden="true" ref=${gutter}>
      ${line !== null && html`<div class="faulty" style=${{ "--line": line }} data-line=${line} />`}
      ${Array.from({ length: count }, (_, at) => at + 1).join("\n")}
    </div>
    <textarea ref=${area} aria-label="Text of the model file" aria-invalid=${line !== null}
      aria-describedby="fault" wrap="off" spellcheck=${false} autocapitalize="off"
      rows=${Math.min(Math.max(count + 1, 8), 26)} value=${text} onScroll=${follow} onKeyDown=${undo}
      onInput=${(/** @type {FromInput} */ event) => type(event.currentTarget.value)} />
  </div>`;
}
