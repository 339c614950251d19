// The shares against time, one other quantity below them, and the values under the pointer.

import { state } from "../state.js";
import { themed } from "../theme.js";
import { useMemo, useState } from "../vendor/hooks.js";
import { html } from "./html.js";
import { ARROWS, clamp, ExportButton, Messages, nearest, numberText, Swatch } from "./parts.js";
import { Plot } from "./plot.js";

/** @import {Source} from "../state.js" */
/** @import {Line, Pair, Series} from "../types.js" */

/** A press of an arrow moves the cursor by this share of the width, and a tenth of it with Shift. */
const CURSOR_STEP = 0.02;

/**
 * @param {{series: Series, source: Source | null, range: Pair | null, onZoom: (range: Pair | null) => void,
 *   children: unknown}} props
 */
export function TimeSeries({ series, source, range, onZoom, children }) {
  const [pointed, setPointed] = useState(/** @type {number | null} */ (null));
  const [hidden, setHidden] = useState(/** @type {string[]} */ ([]));
  const [chosen, setChosen] = useState("");
  const [isLog, setLog] = useState(false);
  const { times, lines, length } = series;
  const derived = lines.filter((line) => !line.is_share);
  const lower = derived.find((line) => line.name === chosen) ?? derived[0];
  const [upperLines, lowerLines] = useMemo(
    () => [lines.filter((line) => line.is_share && !hidden.includes(line.name)), [lower]],
    [lines, hidden, lower],
  );
  if (length === 0) return html`<p class="note">No generation was recorded.</p>`;
  const [from, to] = range ?? [times[0], times[length - 1]];
  const at = pointed === null ? length - 1 : nearest(times, pointed);

  const onKeyDown = (/** @type {KeyboardEvent} */ event) => {
    const [middle, span] = [pointed ?? (from + to) / 2, to - from];
    const across = ARROWS.get(event.key)?.[0];
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (across) {
      setPointed(
        clamp(middle + across * span * CURSOR_STEP * (event.shiftKey ? 0.1 : 1), from, to),
      );
    } else if (event.key === "+" || event.key === "=") {
      onZoom([(from + middle) / 2, (to + middle) / 2]);
    } else if (event.key === "-" || event.key === "Escape") {
      onZoom(null);
    } else return;
    event.preventDefault();
  };
  const entry = (/** @type {Line} */ line) => {
    const isOn = line.is_share ? !hidden.includes(line.name) : line === lower;
    const value = Math.abs(line.values[at]) < line.resolution ? 0 : line.values[at];
    const others = hidden.filter((name) => name !== line.name);
    const toggle = () =>
      line.is_share ? setHidden(isOn ? [...others, line.name] : others) : setChosen(line.name);
    return html`<button type="button" aria-pressed=${isOn} onClick=${toggle}>
      <${Swatch} colour=${themed(line.colour)} /><span>${line.name}</span>
      <data value=${line.values[at]}>${numberText(value, 4)}</data>
    </button>`;
  };
  const shown = [...upperLines, lower].map((line) => line.key).join();
  const options = {
    ...source?.call.options,
    ...(isLog && { log_scale: "true" }),
    ...(lines.some((line) => hidden.includes(line.name)) && { show: shown }),
  };
  const asShown = source && { ...source, live: undefined, study: { ...source.study, options } };
  const cursor = pointed === null ? null : times[at];
  const shared = { series, from, to, cursor, onPoint: setPointed, onZoom, isDark: state.isDark };
  return html`<figure class="series">
    <div class="bar">
      <span class="reading">${series.time_title}${" "}
        <data value=${times[at]}>${numberText(times[at], Number.isInteger(times[at]) ? 15 : 7)}</data>
      </span>
      <button type="button" aria-pressed=${isLog} onClick=${() => setLog(!isLog)}>Log scale</button>
      ${children}
      <${ExportButton} what="the time series" source=${asShown} />
    </div>
    <div class="plots" tabindex="0" role="application" onKeyDown=${onKeyDown}
      aria-label="Time series. Arrows read values, plus zooms in, and minus zooms out."
      title="Drag to zoom" onBlur=${() => setPointed(null)}>
      <${Plot} ...${shared} lines=${upperLines} title="Fraction" isLog=${isLog} isUpper />
      <${Plot} ...${shared} lines=${lowerLines} title=${lower.name} />
    </div>
    <div class="legend">${lines.map(entry)}</div>
    <${Messages} kind="note" texts=${[series.note]} />
  </figure>`;
}
