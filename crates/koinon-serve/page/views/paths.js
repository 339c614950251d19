// The outline of one line of a time series, in the pixels of its canvas.

/** @import uPlot from "../vendor/uplot.js" */
/** @import {Line, Series} from "../types.js" */

/** In pixels. A vertex that is nearer to the line adds nothing to it. */
const TOLERANCE = 0.1;
/** In pixels. An extreme that is nearer to the line lies within its width. */
const MARGIN = 0.6;
/** In pixels: of a noisy line's steps, and of the bars of its band. */
const NOISY_STEP = 2;
/** A line is noisy if this share of its intervals have extremes off it. */
const NOISY_SHARE = 0.2;

/**
 * A line through each interval's first value, by way of any extremes that lie off it, so that no
 * spike is lost however long the run. Noisy lines would so hide each other. Their extremes bound a
 * pale band instead, and the line takes fewer of the values.
 * @param {uPlot} plot
 * @param {Series} series
 * @param {Line} line
 */
export function paths(plot, { times, length }, { values, low, high }) {
  const xs = inPixels(plot, "x", times);
  const [ys, tops, bottoms] = [values, high, low].map((all) => inPixels(plot, "y", all));
  const after = (/** @type {number} */ at) => Math.min(at + 1, length - 1);
  const rises = (/** @type {number} */ at) => tops[at] < Math.min(ys[at], ys[after(at)]) - MARGIN;
  const dips = (/** @type {number} */ at) => bottoms[at] > Math.max(ys[at], ys[after(at)]) + MARGIN;
  let rough = 0;
  for (let at = 0; at < length; at++) rough += Number(rises(at) || dips(at));
  const isNoisy = rough > NOISY_SHARE * length;

  const line = new Polyline(xs[0], ys[0]);
  for (let at = 0; at < length; at++) {
    if (!isNoisy || xs[at] - line.x > NOISY_STEP || at === length - 1) line.add(xs[at], ys[at]);
    if (isNoisy) continue;
    const [middle, isRising] = [(xs[at] + xs[after(at)]) / 2, ys[after(at)] < ys[at]];
    if (isRising && dips(at)) line.add(middle, bottoms[at]);
    if (rises(at)) line.add(middle, tops[at]);
    if (!isRising && dips(at)) line.add(middle, bottoms[at]);
  }
  return { stroke: line.finish(), fill: isNoisy ? band(xs, tops, bottoms) : null };
}

/**
 * What is below a scale lies on its end.
 * @param {uPlot} plot
 * @param {"x" | "y"} key
 * @param {Float64Array} values
 */
function inPixels(plot, key, values) {
  const { distr, ...scale } = plot.scales[key];
  const [min, max] = [scale.min ?? 0, scale.max ?? 1];
  const place = (/** @type {number} */ value) => plot.valToPos(value, key, true);
  if (distr !== 1) return values.map((value) => place(Math.max(value, min)));
  const [start, slope] = [place(min), (place(max) - place(min)) / (max - min)];
  const pixels = new Float64Array(values.length);
  for (let at = 0; at < values.length; at++) pixels[at] = start + slope * (values[at] - min);
  return pixels;
}

/** From left to right. It joins vertices as long as one segment passes near them all. */
class Polyline {
  #path = new Path2D();
  /** The start of that segment, and the least and the greatest slope that it can have. */
  #from = { x: 0, y: 0, least: 0, most: 0 };

  /**
   * @param {number} x
   * @param {number} y
   */
  constructor(x, y) {
    this.x = x;
    this.y = y;
    this.#keepLast();
  }

  #keepLast() {
    this.#path.lineTo(this.x, this.y);
    this.#from = { x: this.x, y: this.y, least: -Infinity, most: Infinity };
  }

  /**
   * @param {number} x
   * @param {number} y
   */
  add(x, y) {
    const slope = (y - this.#from.y) / (x - this.#from.x);
    // An upright step can never be joined to the next.
    const isUpright = x <= this.x || (this.x <= this.#from.x && this.y !== this.#from.y);
    if (isUpright || !(slope >= this.#from.least && slope <= this.#from.most)) this.#keepLast();
    const from = this.#from;
    from.least = Math.max(from.least, (y - TOLERANCE - from.y) / (x - from.x));
    from.most = Math.min(from.most, (y + TOLERANCE - from.y) / (x - from.x));
    this.x = x;
    this.y = y;
  }

  finish() {
    this.#keepLast();
    return this.#path;
  }
}

/**
 * A bar for each few pixels, over all the intervals that start there.
 * @param {Float64Array} xs
 * @param {Float64Array} tops
 * @param {Float64Array} bottoms
 */
function band(xs, tops, bottoms) {
  const bars = new Path2D();
  let [left, top, bottom] = [Math.round(xs[0]), Infinity, -Infinity];
  for (let at = 1; at < xs.length; at++) {
    [top, bottom] = [Math.min(top, tops[at - 1]), Math.max(bottom, bottoms[at - 1])];
    if (xs[at] - left < NOISY_STEP && at < xs.length - 1) continue;
    bars.rect(left, top, Math.round(xs[at]) - left, bottom - top);
    [left, top, bottom] = [Math.round(xs[at]), Infinity, -Infinity];
  }
  return bars;
}
