// Draws the marks of a network on a canvas, and finds those under a brush.

import { levels, themeColour, themed } from "../theme.js";

/** @import {Geometry, Pair} from "../types.js" */

/** Pixels of the canvas to a unit of a graph's geometry. */
const GRAPH_SCALE = 2;

/**
 * Gives the function that draws each mark in the colour of its strategy.
 * @param {HTMLCanvasElement} canvas
 * @param {Geometry} geometry
 * @returns {(strategies: Uint8Array) => void}
 */
export function painter(canvas, { size, discs, edges, colours }) {
  const scale = discs.length ? GRAPH_SCALE : 1;
  [canvas.width, canvas.height] = size.map((side) => side * scale);
  const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  const shown = colours.map(themed);
  if (!discs.length) {
    const image = context.createImageData(size[0], size[1]);
    const pixels = new Uint32Array(image.data.buffer);
    const palette = new Uint32Array(
      Uint8Array.from(shown.flatMap((own) => [...levels(own), 255])).buffer,
    );
    return (strategies) => {
      for (let at = 0; at < pixels.length; at++) pixels[at] = palette[strategies[at]];
      context.putImageData(image, 0, 0);
    };
  }
  context.scale(scale, scale);
  context.strokeStyle = themeColour("edge");
  context.lineWidth = edges.length > 500 ? 0.4 : 0.8;
  for (const ends of edges) {
    context.beginPath();
    for (const node of ends) context.lineTo(...discs[node][0]);
    context.stroke();
  }
  const background = context.getImageData(0, 0, canvas.width, canvas.height);
  // Hubs go first, so that they hide no other node.
  const order = [...discs.keys()].sort((a, b) => discs[b][1] - discs[a][1]);
  return (strategies) => {
    context.putImageData(background, 0, 0);
    for (const node of order) {
      context.fillStyle = shown[strategies[node]];
      context.beginPath();
      context.arc(...discs[node][0], discs[node][1], 0, 2 * Math.PI);
      context.fill();
    }
  };
}

/**
 * The marks that a brush touches on its way, in fractions of the picture. Its radius is a fraction
 * of the longer side. Even the finest one reaches the mark under its centre.
 * @param {Geometry} geometry
 * @param {[Pair, Pair]} way
 * @param {number} radius
 */
export function marksUnder({ size, discs }, way, radius) {
  const [from, to] = way.map(([x, y]) => [x * size[0], y * size[1]]);
  const reach = radius * Math.max(...size);
  const steps = Math.ceil(Math.hypot(to[0] - from[0], to[1] - from[1]) / Math.max(reach / 2, 0.5));
  /** @type {Set<number>} */
  const marks = new Set();
  for (let step = 0; step <= steps; step++) {
    const [x, y] = from.map((start, side) => start + ((to[side] - start) * step) / (steps || 1));
    discs.forEach(([centre, own], node) => {
      if (Math.hypot(centre[0] - x, centre[1] - y) <= reach + own) marks.add(node);
    });
    if (discs.length) continue;
    const [column, row] = [Math.floor(x), Math.floor(y)];
    const far = Math.floor(reach);
    for (let v = Math.max(row - far, 0); v <= Math.min(row + far, size[1] - 1); v++) {
      for (let u = Math.max(column - far, 0); u <= Math.min(column + far, size[0] - 1); u++) {
        if (Math.hypot(u - column, v - row) <= reach) marks.add(v * size[0] + u);
      }
    }
  }
  return marks;
}
