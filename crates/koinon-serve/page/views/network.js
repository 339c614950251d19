// A lattice or a network as it evolves, with its buttons and its brush.

import { hold, paint, restart, setPlaying, sourceOf, step } from "../live.js";
import { state, update } from "../state.js";
import { themed } from "../theme.js";
import { useLayoutEffect, useMemo, useRef, useState } from "../vendor/hooks.js";
import { html } from "./html.js";
import { marksUnder, painter } from "./network_canvas.js";
import {
  ARROWS,
  clamp,
  ExportButton,
  fractionsOf,
  isPress,
  Messages,
  numberText,
  percent,
  Swatch,
} from "./parts.js";

/** @import {Geometry, Network, Pair} from "../types.js" */
/** @import {FromInput} from "./html.js" */

/** In generations a second. */
export const SPEEDS = { all: [2, 10, 30, 60, 300, 3000], usual: 60 };
/** The steps of the brush's radius, in fractions of the picture. */
const BRUSH_UNIT = 0.005;

/** @param {{network: Network}} props */
export function NetworkView({ network: { strategies, geometry, refusal } }) {
  const { frame, source, pausedAt, speed } = state;
  const [picked, setPicked] = useState(0);
  const [size, setSize] = useState(8);
  const strategy = picked < strategies.length ? picked : 0;
  const numberOf = (/** @type {FromInput} */ event) => Number(event.currentTarget.value);
  return html`<figure class="network">
    <div class="bar">
      <button type="button" class="primary" onClick=${() => setPlaying(pausedAt !== null)}>
        ${pausedAt === null ? "Pause" : "Play"}
      </button>
      <button type="button" onClick=${step}>Step</button>
      <button type="button" onClick=${restart}>Restart</button>
      <select aria-label="Generations a second" title="Generations a second" value=${speed}
        onChange=${(/** @type {FromInput} */ event) => update({ speed: numberOf(event) })}>
        ${SPEEDS.all.map((own) => html`<option value=${own}>${own}/s</option>`)}
      </select>
      <span class="reading" />
      ${
        geometry &&
        html`<${ExportButton} what="the network"
        source=${frame && source && sourceOf(source.model, frame.nodes_call)} />`
      }
    </div>
    ${
      geometry &&
      html`<${Picture} geometry=${geometry} strategy=${strategy} radius=${size * BRUSH_UNIT} />
      <div class="bar brush">
        <span class="reading">Generation${" "}
          <data value=${frame?.generation}>${numberText(frame?.generation ?? 0)}</data>
        </span>
        <label>
          Brush <${Swatch} colour=${themed(geometry.colours[strategy])} />
          <select value=${strategy}
            onChange=${(/** @type {FromInput} */ event) => setPicked(numberOf(event))}>
            ${strategies.map((name, at) => html`<option value=${at}>${name}</option>`)}
          </select>
        </label>
        <input type="range" aria-label="Size of the brush" min="0" max="30" value=${size}
          onInput=${(/** @type {FromInput} */ event) => setSize(numberOf(event))} />
      </div>`
    }
    <${Messages} kind="note" texts=${[refusal, ...(geometry?.notes ?? [])]} />
  </figure>`;
}

/** @param {{geometry: Geometry, strategy: number, radius: number}} props */
function Picture({ geometry, strategy, radius }) {
  const { frame, isDark } = state;
  const canvas = useRef(/** @type {HTMLCanvasElement | null} */ (null));
  const draw = useRef(/** @type {ReturnType<typeof painter> | null} */ (null));
  const stroke = useRef(/** @type {{marks: Set<number>, end: Pair} | null} */ (null));
  const [brush, setBrush] = useState(/** @type {Pair | null} */ (null));
  const [width, height] = geometry.size;
  // The server sends the geometry again with each new start, and it is mostly the same.
  const shape = useMemo(() => JSON.stringify(geometry), [geometry]);

  const show = () => {
    if (!frame) return;
    for (const mark of stroke.current?.marks ?? []) frame.strategies[mark] = strategy;
    draw.current?.(frame.strategies);
  };
  useLayoutEffect(() => {
    draw.current = canvas.current && painter(canvas.current, geometry);
  }, [shape, isDark]);
  useLayoutEffect(show, [frame, shape, isDark]);
  useLayoutEffect(() => () => hold(false), []);

  const extend = (/** @type {Pair} */ end) => {
    stroke.current ??= { marks: new Set(), end };
    for (const mark of marksUnder(geometry, [stroke.current.end, end], radius)) {
      stroke.current.marks.add(mark);
    }
    stroke.current.end = end;
    hold(true);
    show();
  };
  const finish = () => {
    const marks = [...(stroke.current?.marks ?? [])];
    stroke.current = null;
    hold(false);
    if (marks.length) paint(marks, strategy);
  };
  const onPointerDown = (/** @type {PointerEvent} */ event) => {
    if (event.button !== 0) return;
    canvas.current?.setPointerCapture(event.pointerId);
    extend(fractionsOf(event));
  };
  const onPointerMove = (/** @type {PointerEvent} */ event) => {
    setBrush(fractionsOf(event));
    if (stroke.current) extend(fractionsOf(event));
  };
  const onKeyDown = (/** @type {KeyboardEvent} */ event) => {
    const [at, move] = [brush ?? [0.5, 0.5], ARROWS.get(event.key)];
    if (!move && !isPress(event)) return;
    event.preventDefault();
    const by = (/** @type {number} */ side) =>
      clamp(
        at[side] + (move?.[side] ?? 0) * (event.shiftKey ? 1 / geometry.size[side] : 0.04),
        0,
        0.999,
      );
    setBrush([by(0), by(1)]);
    if (move) return;
    extend([by(0), by(1)]);
    finish();
  };
  const leave = () => setBrush(null);
  const diameter = percent((2 * radius * Math.max(width, height)) / width);
  return html`<div class="picture" style=${{ "--shape": clamp(width / height, 0.05, 20) }}>
    <canvas ref=${canvas} class=${geometry.discs.length ? "" : "lattice"} tabindex="0" role="application"
      aria-label="The nodes. Arrows move the brush, and Enter paints."
      onPointerDown=${onPointerDown} onPointerMove=${onPointerMove} onLostPointerCapture=${finish}
      onPointerLeave=${leave} onBlur=${leave} onKeyDown=${onKeyDown} />
    ${
      brush &&
      html`<div class="ring"
      style=${{ left: percent(brush[0]), top: percent(brush[1]), width: diameter }} />`
    }
  </div>`;
}
