// The bytes of a message. `src/message.rs` describes them.

/** @import {Bytes, Model, Series, SeriesHead} from "./types.js" */

const HEAD_BYTES = 9;
export const PLAIN = 0;
export const LAST = 1;
export const CANCEL = 2;

/**
 * @param {number} id
 * @param {number} flag
 * @param {object} ask
 * @param {Model} [model]
 */
export function encode(id, flag, ask, model) {
  const files = [...(model?.files ?? [])];
  const posted = model && { ...model, files: files.map(([name, own]) => [name, own.length]) };
  const json = new TextEncoder().encode(JSON.stringify({ model: posted, ask }));
  const parts = [json, ...files.map((file) => file[1])];
  const bytes = new Uint8Array(parts.reduce((sum, part) => sum + part.length, HEAD_BYTES));
  const head = new DataView(bytes.buffer);
  head.setUint32(0, id, true);
  head.setUint8(4, flag);
  head.setUint32(5, json.length, true);
  let end = HEAD_BYTES;
  for (const part of parts) {
    bytes.set(part, end);
    end += part.length;
  }
  return bytes;
}

/** @param {ArrayBuffer} buffer */
export function decode(buffer) {
  const head = new DataView(buffer);
  const length = head.getUint32(5, true);
  return {
    id: head.getUint32(0, true),
    isLast: head.getUint8(4) === LAST,
    json: JSON.parse(new TextDecoder().decode(new Uint8Array(buffer, HEAD_BYTES, length))),
    bytes: new Uint8Array(buffer, HEAD_BYTES + length),
  };
}

/**
 * @param {[string, number][]} lengths
 * @param {Bytes} bytes
 */
export function decodeFiles(lengths, bytes) {
  let end = 0;
  return new Map(
    lengths.map(([name, length]) => {
      end += length;
      return [name, bytes.slice(end - length, end)];
    }),
  );
}

/**
 * @param {SeriesHead} head
 * @param {Bytes} bytes
 * @returns {Series}
 */
export function decodeSeries(head, bytes) {
  // A copy, as doubles must be aligned.
  const numbers = new Float64Array(bytes.slice().buffer);
  const part = (/** @type {number} */ at) =>
    numbers.subarray(at * head.length, (at + 1) * head.length);
  const lines = head.lines.map((line, at) => ({
    ...line,
    values: part(3 * at + 1),
    low: part(3 * at + 2),
    high: part(3 * at + 3),
  }));
  return { ...head, times: part(0), lines };
}
