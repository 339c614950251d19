// Runs the chosen study, and runs it again when the model changes, unless that takes long.

import { remember } from "./address.js";
import { Connection } from "./connection.js";
import { state, update } from "./state.js";

/** @import {Options} from "./types.js" */

/** A study that has taken longer is not thrown away unasked. */
const QUICK_MS = 3000;
/** So that it leaves the cores to the live view during a drag. */
const REST_MS = 350;

export const connection = new Connection();
let startedAt = 0;
let duration = 0;
let timer = 0;

/**
 * @param {string} study Empty for none.
 * @param {Options} options
 */
export function chooseStudy(study, options) {
  if (study !== state.study) update({ result: null, call: null });
  update({ study, options });
  remember(`study ${study}`);
  runStudy();
}

export function runStudy() {
  clearTimeout(timer);
  const { model, seed, options } = state;
  update({ studyFailure: null, isOutdated: false, studyProgress: state.study ? 0 : null });
  if (!state.study) return connection.abandon();
  const study = { name: state.study, options, seed };
  startedAt = performance.now();
  connection.request({ study }, model, (answer, bytes, isLast) => {
    if (answer.kind === "call") update({ call: answer.call });
    if (answer.kind === "progress") update({ studyProgress: answer.done });
    if (!isLast) return;
    duration = answer.kind === "error" ? 0 : performance.now() - startedAt;
    update({ studyProgress: null, result: null });
    if (answer.kind === "result" && state.call) {
      const source = { model, call: state.call, study, isKept: true, isPartial: answer.is_partial };
      update({ result: { ...answer, svg: new TextDecoder().decode(bytes), source } });
    } else {
      update({ studyFailure: answer.kind === "error" ? answer.message : "" });
    }
  });
}

/**
 * After a change of these `keys` of the model, or else of any.
 * @param {string[]} [keys]
 */
export function followModel(keys) {
  // The options of the earlier game may name its strategies and parameters.
  if (keys?.some((key) => key === "game" || key === "payoffs")) {
    update({ options: {}, call: null });
    remember(null);
  }
  const axes = connection.isBusy ? [] : (state.result?.targets.flatMap((own) => own.axes) ?? []);
  if (!state.study || keys?.every((key) => axes.some((axis) => axis?.key === key))) return;
  update({ isOutdated: true });
  clearTimeout(timer);
  const spent = state.studyProgress === null ? duration : performance.now() - startedAt;
  if (spent < QUICK_MS) timer = setTimeout(runStudy, REST_MS);
}
