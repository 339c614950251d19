// Keeps the live view in step with the model, and plays a network.

import { remember } from "./address.js";
import { Connection } from "./connection.js";
import { decodeSeries } from "./message.js";
import { NO_VIEW, patiently, state, update } from "./state.js";
import { followModel } from "./study.js";
import { keep } from "./undo.js";

/** @import {Listener} from "./connection.js" */
/** @import {Bytes, Call, Change, Description, Frame, Model} from "./types.js" */

/** A request may end within this before a newer one cancels it. Else a drag would draw nothing. */
const HOLD_MS = 200;
/** The series of a network that plays is drawn less often than its nodes. */
const SERIES_MS = 250;

const connection = new Connection();
/**
 * Those that the text does not have yet.
 * @type {Change[]}
 */
let changes = [];
let isStale = false;
let wantsSliders = false;
let sentAt = 0;
let timer = 0;

/** The generation that is wanted, with any part of the next. */
let wanted = 0;
let seriesAt = { generation: 0, time: 0 };
let isHeld = false;
let animation = 0;

/** @param {Change} change */
const keyOf = (change) => ("set" in change ? change.set[0] : Object.keys(change)[0]);

/**
 * Has the server make a change in the text, and shows the result.
 * @param {Change} change
 * @param {{keepsSliders?: boolean}} [how]
 */
export function change(change, { keepsSliders = false } = {}) {
  if (!("paint" in change)) changes = changes.filter((own) => keyOf(own) !== keyOf(change));
  changes.push(change);
  if ("set" in change && change.set[1] !== null) {
    update({ values: { ...state.values, [change.set[0]]: change.set[1] } });
  }
  refresh({ keepsSliders });
}

/** Drops all that is under way, as the text is another now. */
export function forget() {
  connection.abandon();
  clearTimeout(timer);
  changes = [];
  isStale = true;
  update({ isBusy: true, progress: null });
}

export function refresh({ keepsSliders = false } = {}) {
  wantsSliders ||= !keepsSliders;
  isStale = true;
  update({ isBusy: true });
  clearTimeout(timer);
  const wait = connection.isBusy ? sentAt + HOLD_MS - performance.now() : 0;
  if (wait > 0) timer = setTimeout(send, wait);
  else send();
}

export function cancel() {
  if (state.network) update({ pausedAt: state.frame?.generation ?? 0 });
  connection.cancel();
}

function send() {
  clearTimeout(timer);
  isStale = false;
  sentAt = performance.now();
  const { seed, extent } = state;
  const sent = [...changes];
  const ask = { seed, extent, generation: state.pausedAt ?? 0 };
  const process = state.description?.values.process;
  const live = { ...ask, changes: sent, wants_sliders: wantsSliders, process };
  let model = state.model;
  let isDescribed = false;
  /** @type {Listener} */
  const hear = (answer, bytes, isLast) => {
    const isRefused = isLast && sent.some((own) => changes.includes(own));
    if (isRefused) update({ values: state.description?.values ?? {} });
    if (answer.kind === "edited" || isLast) changes = changes.filter((own) => !sent.includes(own));
    if (answer.kind === "edited") {
      keep(model.text, sent.map(keyOf).join());
      model = { ...model, text: answer.text };
      update({ model });
      remember(sent.map(keyOf).join());
      followModel(sent.map(keyOf));
    } else if (answer.kind === "model") {
      isDescribed = true;
      describe(answer);
    } else if (answer.kind === "network") {
      update({ network: answer, trajectory: null, frame: null });
    } else if (answer.kind === "trajectory") {
      const source = { ...sourceOf(model, answer.call), live: ask };
      const series = decodeSeries(answer.series, bytes);
      update({ ...NO_VIEW, trajectory: answer, series, source, failure: null });
    } else if (answer.kind === "frame") {
      wanted = answer.generation;
      showFrame(answer, bytes, model);
    } else if (answer.kind === "error") {
      // A valid model that cannot be run has nothing in common with the last picture.
      const isLimit = isDescribed && !state.description?.can_run;
      const message = (isRefused ? "Not changed: " : "") + answer.message;
      const failure = isLimit ? { ...answer, line: null, isLimit } : { ...answer, message };
      update({ ...(isDescribed ? NO_VIEW : {}), failure });
    } else if (answer.kind === "progress") {
      update({ progress: answer.done });
    }
    if (isLast) goOn();
  };
  connection.request({ live }, model, (answer, bytes, isLast) =>
    isLast ? hear(answer, bytes, isLast) : patiently(() => hear(answer, bytes, isLast)),
  );
}

/** @param {Description} description */
function describe(description) {
  const earlier = state.description ?? description;
  const hasOtherLength = ["generations", "time"].some(
    (key) => description.options[key] && description.options[key] !== earlier.options[key],
  );
  wantsSliders &&= !description.sliders || isStale;
  const values = isStale ? state.values : description.values;
  update({ description, sliders: description.sliders ?? state.sliders, values });
  // A study of a range of N does not hold for the process that N = ∞ brings.
  if (description.values.process !== earlier.values.process) followModel();
  if (hasOtherLength && state.extent) {
    update({ extent: null, unzoomed: null });
    remember(null);
    refresh();
  }
}

/**
 * @param {Model} model
 * @param {Call} call
 */
export function sourceOf(model, call) {
  return { model, call, study: { name: call.name, options: call.options, seed: state.seed } };
}

/**
 * @param {Frame} frame
 * @param {Bytes} bytes
 * @param {Model} model
 */
function showFrame(frame, bytes, model) {
  update({ frame: { ...frame, strategies: bytes.subarray(0, frame.marks) }, failure: null });
  if (frame.series) {
    seriesAt = { generation: frame.generation, time: performance.now() };
    const series = decodeSeries(frame.series, bytes.subarray(frame.marks));
    update({ series, source: sourceOf(model, frame.call) });
  }
  if (state.pausedAt !== null && !isStale) {
    update({ pausedAt: frame.generation });
    remember(null);
  }
}

/** Once a request has ended. */
function goOn() {
  update({ progress: null });
  if (isStale) return send();
  advance();
  update({ isBusy: connection.isBusy && state.pausedAt !== null });
  if (state.frame && state.pausedAt === null && !animation) tick(performance.now());
}

function advance() {
  const { frame, model, pausedAt } = state;
  if (!frame || connection.isBusy || isStale || isHeld || state.failure || state.loss) return;
  const generation = Math.max(Math.floor(wanted), frame.generation);
  const isPaused = pausedAt !== null;
  if (generation === (isPaused ? seriesAt.generation : frame.generation)) return;
  sentAt = performance.now();
  const ask = { generation, wants_series: isPaused || sentAt - seriesAt.time > SERIES_MS };
  connection.request({ advance: ask }, undefined, (answer, bytes, isLast) => {
    if (answer.kind === "frame") showFrame(answer, bytes, model);
    if (answer.kind === "error") update({ failure: answer });
    if (isLast && (answer.kind !== "frame" || answer.generation < generation)) wanted = 0;
    if (isLast) goOn();
  });
}

/** @param {number} before */
function tick(before) {
  animation = requestAnimationFrame((now) => {
    const { frame, speed } = state;
    animation = 0;
    if (!frame || state.pausedAt !== null || state.failure || state.loss) return;
    // A model that is too slow for this speed builds up no debt.
    const most = frame.generation + 1 + Math.ceil(speed / 30);
    wanted = Math.min(wanted + (speed * Math.max(now - before, 0)) / 1000, most);
    advance();
    tick(now);
  });
}

/** @param {boolean} plays */
export function setPlaying(plays) {
  wanted = state.frame?.generation ?? 0;
  update({ pausedAt: plays ? null : wanted, isBusy: connection.isBusy });
  remember(null);
  if (!connection.isBusy && !isStale) goOn();
}

export function step() {
  if (state.pausedAt === null) setPlaying(false);
  wanted = Math.floor(wanted) + 1;
  update({ isBusy: true });
  if (!connection.isBusy && !isStale) goOn();
}

export function restart() {
  if (state.pausedAt !== null) update({ pausedAt: 0 });
  refresh({ keepsSliders: true });
}

/**
 * Keeps the picture still under the brush.
 * @param {boolean} holds
 */
export function hold(holds) {
  isHeld = holds;
}

/**
 * Makes the picture, with a strategy on some of its marks, the model's start.
 * @param {number[]} marks
 * @param {number} strategy
 */
export function paint(marks, strategy) {
  const isRestarted = changes.some((own) => "paint" in own);
  const generation = isRestarted ? 0 : (state.frame?.generation ?? 0);
  if (state.pausedAt !== null) update({ pausedAt: 0 });
  change({ paint: { generation, strategy, marks } }, { keepsSliders: true });
}
