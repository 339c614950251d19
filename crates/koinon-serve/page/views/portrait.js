// The line, the triangle, the square or the cube, drawn from the scene of its figure.

import { state } from "../state.js";
import { themed } from "../theme.js";
import { useMemo, useState } from "../vendor/hooks.js";
import { html } from "./html.js";
import {
  ARROWS,
  clamp,
  ExportButton,
  fractionsOf,
  isPress,
  Messages,
  numberText,
} from "./parts.js";

/** @import {Source} from "../state.js" */
/** @import {Chart, Mark, Marker, Pair, Scene} from "../types.js" */

const WIDTH = 400;
const HEIGHT = 360;
/** Left, right, top and bottom, with room for the names. */
const MARGINS = { axes: [66, 24, 10, 42], triangle: [28, 28, 12, 12], cube: [60, 60, 12, 12] };
/** Pixels to a point of the figure. */
const SCALE = 1.4;

/**
 * From the units of the data to those of the drawing, and back.
 * @param {Chart} chart
 */
function projection({ axes, marks }) {
  const isCube = marks.some((mark) => mark.shape === "text" && mark.anchor !== "middle");
  const [left, right, top, bottom] = MARGINS[axes ? "axes" : isCube ? "cube" : "triangle"];
  const frame = marks.filter((mark) => mark.shape === "text" || mark.points.length <= 3);
  const [xs, ys] = [0, 1].map((side) => {
    const values = axes?.[side].ends ?? frame.flatMap((mark) => mark.points.map((at) => at[side]));
    return [Math.min(...values), Math.max(...values)];
  });
  const room = [WIDTH - left - right, HEIGHT - top - bottom];
  const units = [room[0] / (xs[1] - xs[0]), room[1] / (ys[1] - ys[0])];
  const [across, up] = axes ? units : units.map(() => Math.min(...units));
  const [x, y] = [
    left + room[0] / 2 - (across * (xs[0] + xs[1])) / 2,
    top + room[1] / 2 + (up * (ys[0] + ys[1])) / 2,
  ];
  return {
    /** @type {(at: Pair) => Pair} */
    place: (at) => [x + across * at[0], y - up * at[1]],
    /** @type {(at: Pair) => Pair} */
    data: (at) => [(at[0] - x) / across, (y - at[1]) / up],
  };
}

/** @param {{scene: Scene, source: Source, onStart: ((point: Pair) => void) | null}} props */
export function Portrait({ scene, source, onStart }) {
  const [chart] = scene.charts;
  const [cursor, setCursor] = useState(/** @type {Pair | null} */ (null));
  const { place, data } = useMemo(() => projection(chart), [chart]);
  const drawing = useMemo(
    () => html`<g>${drawAxes(chart, place)}${chart.marks.map((mark) => draw(mark, place))}</g>`,
    [chart, state.isDark],
  );
  const onClick = (/** @type {MouseEvent} */ event) => {
    const [x, y] = fractionsOf(event);
    setCursor(null);
    onStart?.(data([x * WIDTH, y * HEIGHT]));
  };
  const onKeyDown = (/** @type {KeyboardEvent} */ event) => {
    const [x, y] = cursor ?? [WIDTH / 2, HEIGHT / 2];
    const [move, step] = [ARROWS.get(event.key), event.shiftKey ? 2 : 12];
    if (move)
      setCursor([clamp(x + step * move[0], 0, WIDTH), clamp(y + step * move[1], 0, HEIGHT)]);
    else if (isPress(event)) onStart?.(data([x, y]));
    else return;
    event.preventDefault();
  };
  const label = "Phase portrait. Arrows move a point, and Enter starts a trajectory there.";
  const behaviour = onStart
    ? {
        class: "pickable",
        role: "application",
        "aria-label": label,
        tabindex: 0,
        onClick,
        onKeyDown,
      }
    : { role: "img", "aria-label": "Phase portrait" };
  return html`<figure class="portrait">
    <div class="bar">
      <span class="reading">${onStart && "Click to start a trajectory"}</span>
      <${ExportButton} what="the phase portrait" source=${source} />
    </div>
    <svg viewBox="0 0 ${WIDTH} ${HEIGHT}" ...${behaviour} onBlur=${() => setCursor(null)}>
      ${drawing}
      ${cursor && html`<path class="crosshair" d="M${cursor.join()}m-8,0h16m-8,-8v16" />`}
    </svg>
    <div class="legend">
      ${chart.keys.map(
        ({ name, marker }) => html`<span>
        <svg viewBox="-6 -6 12 12" aria-hidden="true">${drawMarker(marker, [0, 0])}</svg>${name}
      </span>`,
      )}
    </div>
    <${Messages} kind="note" texts=${scene.notes} />
  </figure>`;
}

/** @param {Pair[]} points */
const joined = (points) => points.map(([x, y]) => `${x.toFixed(1)},${y.toFixed(1)}`).join(" ");

/** @type {(centre: Pair, radius: number, angle: number) => Pair} */
const polar = ([x, y], radius, angle) => [
  x + radius * Math.cos(angle),
  y + radius * Math.sin(angle),
];

/**
 * @param {Mark} mark
 * @param {(at: Pair) => Pair} place
 */
function draw(mark, place) {
  const points = mark.points.map(place);
  const [first, second] = points;
  switch (mark.shape) {
    case "line":
      return html`<polyline points=${joined(points)} fill="none" stroke=${themed(mark.colour)}
        stroke-width=${SCALE * mark.width} stroke-dasharray=${mark.is_dashed ? "4 4" : undefined} />`;
    case "polygon":
      return html`<polygon points=${joined(points)} fill=${themed(mark.fill)}
        stroke=${themed(mark.edge)} stroke-width=${SCALE * mark.width} />`;
    case "arrowhead": {
      const back = Math.atan2(first[1] - second[1], first[0] - second[0]);
      const barbs = [0.38, -0.38].map((turn) => polar(second, SCALE * mark.length, back + turn));
      return html`<polygon points=${joined([second, ...barbs])} fill=${themed(mark.colour)} />`;
    }
    case "marker":
      return drawMarker(mark.marker, first);
    case "text":
      return html`<text class="name" x=${first[0]} y=${first[1]} text-anchor=${mark.anchor}>
        ${mark.text}
      </text>`;
  }
}

/**
 * @param {Marker} marker
 * @param {Pair} centre
 */
function drawMarker({ corners, turn, radius, fill, edge }, centre) {
  const style = { fill: themed(fill), stroke: themed(edge) };
  if (!corners)
    return html`<circle cx=${centre[0]} cy=${centre[1]} r=${SCALE * radius} ...${style} />`;
  const outline = Array.from({ length: corners }, (_, at) =>
    polar(centre, SCALE * radius, 2 * Math.PI * (turn + at / corners - 0.25)),
  );
  return html`<polygon points=${joined(outline)} ...${style} />`;
}

/**
 * @param {Chart} chart
 * @param {(at: Pair) => Pair} place
 */
function drawAxes({ axes }, place) {
  if (!axes) return null;
  const [x, y] = axes;
  const [[left, bottom], [right, top]] = [0, 1].map((end) => place([x.ends[end], y.ends[end]]));
  const hasZero = y.ends[0] < 0 && y.ends[1] > 0;
  return html`<rect class="frame" x=${left} y=${top} width=${right - left} height=${bottom - top} />
    ${[...x.ends, (x.ends[0] + x.ends[1]) / 2].map(
      (at) => html`<text x=${place([at, 0])[0]}
      y=${bottom + 14} text-anchor="middle">${numberText(at, 3)}</text>`,
    )}
    ${[...y.ends, ...(hasZero ? [0] : [])].map(
      (at) => html`<text x=${left - 8}
      y=${place([0, at])[1]} text-anchor="end">${numberText(at, 3)}</text>`,
    )}
    <text x=${(left + right) / 2} y=${bottom + 32} text-anchor="middle">${x.title}</text>
    <text transform="translate(10 ${(top + bottom) / 2}) rotate(-90)" text-anchor="middle">
      ${y.title}
    </text>`;
}
