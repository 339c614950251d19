// What the page and the server say to each other. `src/worker` has the same from its side.

/**
 * @typedef {Uint8Array<ArrayBuffer>} Bytes
 * @typedef {[number, number]} Pair
 * @typedef {Record<string, string>} Options
 * @typedef {{name: string, text: string, files: Map<string, Bytes>}} Model
 * @typedef {{unit: string, from: number, to: number}} Extent The stretch of a run that is shown.
 * @typedef {{set: [string, string | null]} | {start: Pair}
 *   | {paint: {generation: number, strategy: number, marks: number[]}}} Change
 */

/**
 * @typedef {{key: string, placeholder: string, help: string, default: string | null,
 *   names: string[] | null, is_switch: boolean}} Field
 * @typedef {{name: string, about: string, options: Field[], choices: Field[]}} Form
 * @typedef {{title: string, name: string, text: string, study: string, options: Options,
 *   extent?: Extent}} Example
 * @typedef {{version: string, studies: Form[], gallery: Example[], palette: string[],
 *   request_bytes: number, network: Field,
 *   model: {name: string, text: string, files: [string, number][]} | null}} Catalogue
 */

/**
 * @typedef {Record<string, string | null>} Values Of the controls, by their keys.
 * @typedef {{key: string, symbol: string, title: string, stops: string[], is_length: boolean}} Slider
 * @typedef {{kind: "model", summary: string, reading: string | null, warnings: string[],
 *   values: Values, tied: Options, options: Record<string, unknown>, start_key: string | null,
 *   sliders: Slider[] | null, menus: Record<string, string[]>, is_random: boolean,
 *   can_run: boolean}} Description
 * @typedef {{name: string, options: Options, command: string, python: string}} Call
 * @typedef {{kind: "error", message: string, line?: number | null, isLimit?: boolean}} Failure
 */

/**
 * @typedef {{key: string, name: string, colour: string, is_share: boolean,
 *   resolution: number}} LineHead
 * @typedef {{time_title: string, length: number, lines: LineHead[], note: string | null}} SeriesHead
 * @typedef {LineHead & {values: Float64Array, low: Float64Array, high: Float64Array}} Line
 * @typedef {Omit<SeriesHead, "lines"> & {times: Float64Array, lines: Line[]}} Series
 */

/**
 * @typedef {{corners: number, turn: number, radius: number, fill: string, edge: string}} Marker
 * @typedef {{points: Pair[]} & (
 *   {shape: "line", colour: string, width: number, is_dashed: boolean}
 *   | {shape: "polygon", fill: string, edge: string, width: number}
 *   | {shape: "arrowhead", colour: string, length: number}
 *   | {shape: "marker", marker: Marker}
 *   | {shape: "text", text: string, anchor: string})} Mark
 * @typedef {{title: string, ends: Pair}} SceneAxis
 * @typedef {{axes: [SceneAxis, SceneAxis] | null, marks: Mark[],
 *   keys: {name: string, marker: Marker}[]}} Chart
 * @typedef {{notes: string[], charts: Chart[]}} Scene
 * @typedef {{kind: "trajectory", series: SeriesHead, call: Call, warnings: string[], unit: string,
 *   failure: string | null, is_partial: boolean, portrait: Scene | null,
 *   takes_start: boolean}} Trajectory
 */

/**
 * @typedef {{size: Pair, discs: [Pair, number][], edges: Pair[], colours: string[],
 *   notes: string[]}} Geometry
 * @typedef {{kind: "network", strategies: string[], geometry: Geometry | null,
 *   refusal: string | null}} Network
 * @typedef {{kind: "frame", generation: number, marks: number, series: SeriesHead | null,
 *   call: Call, nodes_call: Call}} Frame
 */

/**
 * @typedef {{key: string, symbol: string, values: [number, string][]}} TargetAxis
 * @typedef {{area: [Pair, Pair], axes: [TargetAxis | null, TargetAxis | null]}} Target
 * @typedef {{kind: "result", summary: string, warnings: string[], failure: string | null,
 *   is_partial: boolean, targets: Target[], is_map: boolean}} Result
 */

/**
 * @typedef {Description | Failure | Trajectory | Network | Frame | Result
 *   | {kind: "edited", text: string} | {kind: "text", name: string, text: string}
 *   | {kind: "progress", done: number}
 *   | {kind: "call", call: Call} | {kind: "file" | "cancelled"}} Answer
 */

export {};
