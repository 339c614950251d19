// A socket with a worker of its own. Only its newest request is heard.

import { CANCEL, decode, encode, PLAIN } from "./message.js";
import { state, update } from "./state.js";

/** @import {Answer, Bytes, Model} from "./types.js" */
/** @typedef {(answer: Answer, bytes: Bytes, isLast: boolean) => void} Listener */

export const GONE = "The server has gone. The model is safe in this page's address.";

export class Connection {
  /** @type {WebSocket | null} */
  #socket = null;
  /** @type {Listener | null} */
  #listener = null;
  /** @type {Bytes | null} */
  #unsent = null;
  #id = 0;

  get isBusy() {
    return this.#listener !== null;
  }

  /**
   * Cancels any earlier request, of which nothing more is heard.
   * @param {object} ask
   * @param {Model | undefined} model
   * @param {Listener} listener
   */
  request(ask, model, listener) {
    const message = encode(++this.#id, PLAIN, ask, model);
    const limit = state.catalogue.request_bytes;
    this.#listener = listener;
    if (message.length <= limit) return this.#send(message);
    this.cancel();
    const problem = `The model and its files are past the explorer's limit of ${limit >> 20} MiB.`;
    this.#hear({ kind: "error", message: problem }, new Uint8Array(), true);
  }

  /** Its last answer still comes, with any partial result. */
  cancel() {
    if (this.#socket?.readyState === WebSocket.OPEN) this.#send(encode(this.#id, CANCEL, {}));
  }

  /** Cancels, and hears no more of it. */
  abandon() {
    if (this.isBusy) this.cancel();
    this.#listener = this.#unsent = null;
  }

  /** Ends its worker. */
  close() {
    const socket = this.#socket;
    this.#socket = this.#listener = this.#unsent = null;
    socket?.close();
  }

  /** @param {Bytes} message */
  #send(message) {
    this.#socket ??= this.#open();
    if (this.#socket.readyState === WebSocket.OPEN) this.#socket.send(message);
    else this.#unsent = message;
  }

  /** @type {Listener} */
  #hear(answer, bytes, isLast) {
    const listener = this.#listener;
    if (isLast) this.#listener = null;
    listener?.(answer, bytes, isLast);
  }

  #open() {
    const socket = new WebSocket(new URL("../connection", import.meta.url.replace("http", "ws")));
    socket.binaryType = "arraybuffer";
    socket.onopen = () => {
      if (this.#unsent) socket.send(this.#unsent);
      this.#unsent = null;
      update({ loss: null });
    };
    socket.onmessage = (event) => {
      const { id, json, bytes, isLast } = decode(event.data);
      if (id === this.#id) this.#hear(json, bytes, isLast);
    };
    socket.onclose = (event) => {
      if (socket !== this.#socket) return;
      this.#socket = this.#unsent = null;
      update({ loss: event.reason || GONE });
      this.#hear({ kind: "cancelled" }, new Uint8Array(), true);
    };
    return socket;
  }
}

/**
 * The last answer to one request.
 * @param {Connection} connection
 * @param {object} ask
 * @param {Model} model
 * @param {(done: number) => void} [onProgress]
 * @returns {Promise<[Answer, Bytes]>}
 */
export function lastAnswer(connection, ask, model, onProgress) {
  return new Promise((resolve) => {
    connection.request(ask, model, (answer, bytes, isLast) => {
      if (answer.kind === "progress") onProgress?.(answer.done);
      if (isLast) resolve([answer, bytes]);
    });
  });
}
