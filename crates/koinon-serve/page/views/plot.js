// One panel of a time series, drawn by uPlot.

import { themeColour, themed } from "../theme.js";
import { useLayoutEffect, useRef } from "../vendor/hooks.js";
import uPlot from "../vendor/uplot.js";
import { html } from "./html.js";
import { clamp, numberText } from "./parts.js";
import { paths } from "./paths.js";

/** @import {Line, Pair, Series} from "../types.js" */

/**
 * @typedef {object} Props
 * @property {Series} series
 * @property {Line[]} lines
 * @property {number} from
 * @property {number} to
 * @property {number | null} cursor
 * @property {string} title
 * @property {boolean} isDark
 * @property {boolean} [isUpper] It has the shares, and no labels of its own for the time.
 * @property {boolean} [isLog]
 * @property {(time: number | null) => void} onPoint
 * @property {(range: Pair | null) => void} onZoom
 */

const FONT = "12px system-ui, sans-serif";
const MOST_DECADES = 15;

/** @param {Props} props */
export function Plot(props) {
  const { series, lines, from, to, cursor, title, isLog, isDark } = props;
  const box = useRef(/** @type {HTMLElement | null} */ (null));
  const plot = useRef(/** @type {uPlot | null} */ (null));
  const latest = useRef(props);
  latest.current = props;
  const layout = [
    title,
    series.time_title,
    isLog,
    isDark,
    ...lines.map((own) => own.colour),
  ].join();

  useLayoutEffect(() => {
    const element = /** @type {HTMLElement} */ (box.current);
    const size = () => ({ width: element.clientWidth, height: element.clientHeight });
    const own = new uPlot({ ...options(() => latest.current), ...size() }, [[]], element);
    const observer = new ResizeObserver(() => own.setSize(size()));
    observer.observe(element);
    const point = (/** @type {MouseEvent} */ event) => {
      const left = event.clientX - own.over.getBoundingClientRect().left;
      latest.current.onPoint(own.posToVal(left, "x"));
    };
    own.over.addEventListener("mousemove", point);
    own.over.addEventListener("mouseleave", () => latest.current.onPoint(null));
    own.over.addEventListener("dblclick", () => latest.current.onZoom(null));
    plot.current = own;
    return () => {
      observer.disconnect();
      own.destroy();
    };
  }, [layout]);
  useLayoutEffect(() => {
    plot.current?.setData([series.times, ...lines.map((line) => line.values)]);
  }, [layout, series, lines, from, to]);

  const own = plot.current;
  const left = own && cursor !== null && own.over.offsetLeft + own.valToPos(cursor, "x");
  return html`<div class="plot ${props.isUpper ? "upper" : "lower"}">
    <div class="canvas" ref=${box} />
    ${left && html`<div class="cursor" style=${{ left: `${left}px` }} />`}
  </div>`;
}

/**
 * @param {() => Props} props
 * @returns {Omit<uPlot.Options, "width" | "height">}
 */
function options(props) {
  const { series, lines, title, isUpper, isLog } = props();
  const grid = { stroke: themeColour("grid"), width: 1 };
  /** @type {uPlot.Axis} */
  const axis = {
    stroke: themeColour("muted"),
    font: FONT,
    labelFont: FONT,
    labelSize: 18,
    grid,
    ticks: { show: false },
    values: (_, ticks) => ticks.map((tick) => (tick === null ? "" : numberText(tick, 9))),
  };
  const time = isUpper ? { size: 6, values: () => [] } : { size: 24, label: series.time_title };
  const zoom = (/** @type {uPlot} */ plot) => {
    const { left, width } = plot.select;
    const ends = /** @type {Pair} */ ([left, left + width].map((at) => plot.posToVal(at, "x")));
    plot.setSelect({ left: 0, top: 0, width: 0, height: 0 }, false);
    if (width > 3) props().onZoom([Math.max(ends[0], 0), ends[1]]);
  };
  return {
    padding: [8, 32, 0, 0],
    legend: { show: false },
    cursor: { x: false, y: false, points: { show: false }, drag: { setScale: false } },
    hooks: { setSelect: [zoom] },
    scales: {
      x: {
        time: false,
        range: () => [props().from, props().to > props().from ? props().to : props().from + 1],
      },
      y: { distr: isLog ? 3 : 1, range: () => verticalRange(props()) },
    },
    axes: [
      { ...axis, ...time, space: 90 },
      {
        ...axis,
        size: 58,
        label: title,
        space: isUpper ? 28 : 15,
        ...(isLog && { splits: decades }),
      },
    ],
    series: [
      {},
      ...lines.map((line, at) => ({
        stroke: themed(line.colour),
        width: 1.5,
        pxAlign: 0,
        points: { show: false },
        fill: `${themed(line.colour)}26`,
        paths: (/** @type {uPlot} */ plot) => paths(plot, props().series, props().lines[at]),
      })),
    ],
  };
}

/** @type {uPlot.Axis.Splits} */
const decades = (_plot, _axis, low) => {
  const count = Math.round(-Math.log10(low));
  const step = Math.ceil(count / 6);
  return Array.from(
    { length: Math.floor(count / step) + 1 },
    (_, at) => 10 ** (-at * step),
  ).reverse();
};

/**
 * @param {Props} props
 * @returns {Pair}
 */
function verticalRange({ series, lines, from, to, isUpper, isLog }) {
  if (isUpper && !isLog) return [0, 1];
  let [low, high] = [Infinity, -Infinity];
  for (const line of lines) {
    series.times.forEach((time, at) => {
      if (time < from || time > to) return;
      const least = isLog && line.low[at] <= 0 ? line.values[at] || line.high[at] : line.low[at];
      if (!isLog || least > 0) low = Math.min(low, least);
      high = Math.max(high, line.high[at]);
    });
  }
  if (isLog) return [10 ** clamp(Math.floor(Math.log10(low)), -MOST_DECADES, -1), 1];
  const size = Math.max(-low, high);
  if (!(size > lines[0].resolution)) return [-1, 1];
  const margin = high - low > 1e-7 * size ? 0.06 * (high - low) : 0.05 * size;
  return [low - margin, high + margin];
}
