// The figure of a study. Where its axes are settings, a click sets the model to that point.

import { change } from "../live.js";
import { state } from "../state.js";
import { themedSvg } from "../theme.js";
import { useLayoutEffect, useMemo, useState } from "../vendor/hooks.js";
import { html } from "./html.js";
import { ARROWS, clamp, fractionsOf, isPress, nearest, percent } from "./parts.js";

/** @import {Result, Target} from "../types.js" */

/** A press of an arrow crosses this share of an axis, and one value with Shift. */
const ARROW_STEP = 0.02;

/** @param {{result: Result & {svg: string}}} props */
export function Figure({ result: { svg, is_map, targets, summary } }) {
  const isThemed = state.isDark && !is_map;
  const address = useMemo(
    () =>
      URL.createObjectURL(new Blob([isThemed ? themedSvg(svg) : svg], { type: "image/svg+xml" })),
    [svg, isThemed],
  );
  useLayoutEffect(() => () => URL.revokeObjectURL(address), [address]);
  return html`<figure class="figure">
    <div class="sheet ${is_map ? "map" : ""}">
      <img src=${address} alt="Figure of ${summary.split("\n", 1)[0]}" draggable=${false} />
      ${targets.map((target) => html`<${Picker} target=${target} />`)}
    </div>
    ${targets.length > 0 && html`<p class="note">Click in the figure to set the model to that point.</p>`}
  </figure>`;
}

/** @param {{target: Target}} props */
function Picker({ target: { area, axes } }) {
  // On each axis, the number of a value.
  const [pointed, setPointed] = useState(/** @type {number[] | null} */ (null));
  const present = axes.map((axis) => {
    const values = axis?.values.map((own) => Number(own[1])) ?? [];
    const value = Number(state.values[axis?.key ?? ""]);
    return value >= values[0] && value <= values[values.length - 1] ? nearest(values, value) : -1;
  });
  const under = (/** @type {MouseEvent} */ event) =>
    fractionsOf(event).map((fraction, side) => {
      const [start, end] = area[side];
      return nearest(
        axes[side]?.values.map((own) => own[0]) ?? [],
        start + fraction * (end - start),
      );
    });
  const set = (/** @type {number[]} */ picked) => {
    axes.forEach((axis, side) => {
      if (axis) change({ set: [axis.key, axis.values[picked[side]][1]] });
    });
  };
  const onKeyDown = (/** @type {KeyboardEvent} */ event) => {
    const move = ARROWS.get(event.key);
    if (!move && !isPress(event)) return;
    event.preventDefault();
    const moved = (pointed ?? present).map((at, side) => {
      const count = axes[side]?.values.length ?? 1;
      const step = (event.shiftKey ? 1 : Math.ceil(count * ARROW_STEP)) * (side ? -1 : 1);
      return clamp(at + step * (move?.[side] ?? 0), 0, count - 1);
    });
    setPointed(moved);
    if (!move) set(moved);
  };
  /** @type {(numbers: number[] | null, kind: string) => unknown} */
  const rules = (numbers, kind) =>
    axes.map((axis, side) => {
      const [place] = axis?.values[numbers?.[side] ?? -1] ?? [];
      const at = percent(((place ?? 0) - area[side][0]) / (area[side][1] - area[side][0]));
      const style = side ? { top: at } : { left: at };
      return (
        place !== undefined &&
        html`<div class="rule ${kind} ${side ? "level" : "upright"}" style=${style} />`
      );
    });
  const texts = axes.flatMap((axis, side) => {
    const value = axis?.values[pointed?.[side] ?? -1];
    return value ? [`${axis.symbol} = ${value[1]}`] : [];
  });
  const [[left, right], [top, bottom]] = area;
  const [x, y, width, height] = [left, top, right - left, bottom - top].map(percent);
  const symbols = axes.flatMap((axis) => axis?.symbol ?? []).join(" and ");
  return html`<div class="picker pickable" style=${{ left: x, top: y, width, height }} tabindex="0"
    role="application" aria-label="Choose ${symbols}. Arrows move, and Enter sets the model."
    onMouseMove=${(/** @type {MouseEvent} */ event) => setPointed(under(event))}
    onClick=${(/** @type {MouseEvent} */ event) => set(under(event))}
    onMouseLeave=${() => setPointed(null)} onBlur=${() => setPointed(null)} onKeyDown=${onKeyDown}>
    ${rules(present, "present")}${rules(pointed, "pointed")}
    ${texts.length > 0 && html`<output>${texts.join(", ")}</output>`}
  </div>`;
}
