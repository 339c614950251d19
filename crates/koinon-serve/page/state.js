// All that the page knows. It is drawn again after each update.

/** @import * as T from "./types.js" */

/**
 * What the address holds.
 * @typedef {object} Place
 * @property {T.Model} model
 * @property {number} seed For a model that has none.
 * @property {T.Extent | null} extent
 * @property {T.Extent | null} unzoomed The extent before a zoom.
 * @property {number | null} pausedAt The generation of a network, unless it plays.
 * @property {string} study Empty for none.
 * @property {T.Options} options Of that study.
 */

/**
 * Something on the page that can be taken away.
 * @typedef {object} Source
 * @property {T.Model} model
 * @property {T.Call} call
 * @property {object} study The request that gives it as a study.
 * @property {object} [live] The request that gives its figure, if the study does not.
 * @property {boolean} [isKept] Whether the worker of the studies may still have it.
 * @property {boolean} [isPartial]
 */

/**
 * @typedef {object} Shown
 * @property {T.Catalogue} catalogue
 * @property {string | null} loss Why there is no connection.
 * @property {T.Description | null} description
 * @property {T.Slider[]} sliders
 * @property {T.Values} values Also while the model lags behind.
 * @property {T.Failure | null} failure Of the model or of its run.
 * @property {boolean} isBusy Whether the live view lags behind.
 * @property {number | null} progress Of the live view, if that takes a while.
 * @property {T.Series | null} series
 * @property {Source | null} source Of that series.
 * @property {T.Trajectory | null} trajectory
 * @property {T.Network | null} network
 * @property {(T.Frame & {strategies: T.Bytes}) | null} frame
 * @property {number} speed In generations a second.
 * @property {T.Call | null} call Of the study.
 * @property {(T.Result & {svg: string, source: Source}) | null} result
 * @property {string | null} studyFailure
 * @property {number | null} studyProgress While it runs.
 * @property {boolean} isOutdated Whether the model has changed since it began.
 * @property {Source | null} takeaway
 * @property {File | null} dropped A file that could be a table or a network.
 * @property {boolean} isDark
 */

export const state = /** @type {Place & Shown} */ ({});

/** @type {Partial<Shown>} */
export const NO_VIEW = { series: null, source: null, trajectory: null, network: null, frame: null };

/** Most runs end within this. */
const PATIENCE_MS = 150;

let draw = () => {};
let isDue = false;
let isPatient = false;
let timer = 0;

/** @param {() => void} callback */
export function onUpdate(callback) {
  draw = callback;
}

/** @param {Partial<Place & Shown>} changes */
export function update(changes) {
  Object.assign(state, changes);
  if (isPatient) timer ||= setTimeout(drawNow, PATIENCE_MS);
  else if (!isDue) queueMicrotask(drawNow);
  isDue ||= !isPatient;
}

function drawNow() {
  clearTimeout(timer);
  [isDue, timer] = [false, 0];
  draw();
}

/**
 * Lets the updates of an action wait for the next drawing, which would else compete with the engine.
 * @param {() => void} action
 */
export function patiently(action) {
  isPatient = true;
  try {
    action();
  } finally {
    isPatient = false;
  }
}
