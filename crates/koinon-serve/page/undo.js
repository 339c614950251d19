// The earlier texts of the model. A browser's own undo loses them when a slider writes the text.

const MOST_KEPT = 100;
/** Changes of one kind that follow so closely are undone together. */
const GESTURE_MS = 1000;

/** @type {string[]} */
let earlier = [];
/** @type {string[]} */
let later = [];
let last = { cause: "", time: 0 };

/**
 * Before the `text` is changed.
 * @param {string} text
 * @param {string} cause
 */
export function keep(text, cause) {
  const isNew = cause !== last.cause || Date.now() - last.time > GESTURE_MS;
  if (isNew) earlier = [...earlier.slice(1 - MOST_KEPT), text];
  later = [];
  last = { cause, time: Date.now() };
}

export function clearUndo() {
  [earlier, later] = [[], []];
  last = { cause: "", time: 0 };
}

/**
 * The text before the `present` one, or after it.
 * @param {string} present
 * @param {boolean} isRedo
 */
export function travel(present, isRedo) {
  const [from, to] = isRedo ? [later, earlier] : [earlier, later];
  if (from.length) to.push(present);
  last = { cause: "", time: 0 };
  return from.pop();
}
