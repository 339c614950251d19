// The model as it runs: its time series, beside its phase portrait or its network.

import { cancel, change } from "../live.js";
import { setExtent } from "../model.js";
import { state } from "../state.js";
import { useLayoutEffect, useState } from "../vendor/hooks.js";
import { html } from "./html.js";
import { NetworkView } from "./network.js";
import { clamp, Messages, Progress } from "./parts.js";
import { Portrait } from "./portrait.js";
import { TimeSeries } from "./time_series.js";

/** @import {Pair} from "../types.js" */

export function LivePanel() {
  const { description, failure, progress, series, source, trajectory, network } = state;
  const portrait = trajectory?.portrait;
  const start = (/** @type {Pair} */ point) => change({ start: point }, { keepsSliders: true });
  const isOutdated = Boolean(failure) || (progress ?? null) !== null;
  const warnings = [
    trajectory?.is_partial && "It was cancelled here.",
    ...(description?.warnings ?? []),
    ...(trajectory?.warnings ?? []),
  ];
  return html`<section class="live card" aria-label="Live view" aria-busy=${state.isBusy}>
    <div class="bar">
      <h2 class="summary">${description?.summary}</h2>
      ${progress !== null && html`<${Progress} done=${progress} onCancel=${cancel} />`}
    </div>
    ${
      failure?.isLimit
        ? html`<p class="note">It cannot be simulated, but studies may take it. ${failure.message}</p>`
        : html`<${Messages} kind="error" texts=${[failure?.message ?? trajectory?.failure]} />`
    }
    <div class="views ${isOutdated ? "outdated" : ""}">
      ${network && html`<${NetworkView} key="network" network=${network} />`}
      ${
        portrait &&
        html`<${Portrait} key="portrait" scene=${portrait} source=${source}
        onStart=${trajectory.takes_start ? start : null} />`
      }
      ${series && html`<${ZoomableSeries} key="series" />`}
    </div>
    <${Messages} kind="warning" texts=${warnings} />
    ${description?.reading && html`<pre class="note" tabindex="0">${description.reading}</pre>`}
  </section>`;
}

/** A zoom runs that stretch again in full detail. That of a network only magnifies. */
function ZoomableSeries() {
  const { series, source, trajectory, network, unzoomed } = state;
  const [magnified, setMagnified] = useState(/** @type {Pair | null} */ (null));
  useLayoutEffect(() => setMagnified(null), [network]);
  const isZoomed = Boolean(trajectory ? unzoomed?.unit === trajectory.unit : magnified);
  const zoom = (/** @type {Pair | null} */ range) => {
    if (!trajectory || !series) return setMagnified(range);
    const { unit } = trajectory;
    const whole = isZoomed ? unzoomed : { unit, from: 0, to: series.times[series.length - 1] };
    // No more digits than the pointer gives, as they go into a command.
    const [from, to] = range ?? [0, 1];
    const digits = clamp(Math.ceil(Math.log10(to / (to - from))) + 4, 1, 15);
    const short = (/** @type {number} */ end) => Number(end.toPrecision(digits));
    if (range) setExtent({ unit, from: short(from), to: short(to) }, whole);
    else if (isZoomed) setExtent(unzoomed, null);
  };
  return html`<${TimeSeries} series=${series} source=${source} range=${magnified} onZoom=${zoom}>
    ${isZoomed && html`<button type="button" onClick=${() => zoom(null)}>Reset zoom</button>`}
  <//>`;
}
