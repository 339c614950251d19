// The model as it runs: its time series, beside its phase portrait or its network.

import { cancel, change } from "../live.js";
import { setExtent } from "../model.js";
import { state } from "../state.js";
import { useState } from "../vendor/hooks.js";
import { html } from "./html.js";
import { NetworkView } from "./network.js";
import { ExportButton, Messages, Progress } from "./parts.js";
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
      ${series && html`<${ZoomableSeries} key=${network ? "of a network" : "series"} />`}
    </div>
    <${Messages} kind="warning" texts=${warnings} />
    ${description?.reading && html`<pre class="note" tabindex="0">${description.reading}</pre>`}
  </section>`;
}

/** A zoom runs that stretch again in full detail. That of a network only magnifies. */
function ZoomableSeries() {
  const { series, source, trajectory, extent, unzoomed } = state;
  const [magnified, setMagnified] = useState(/** @type {Pair | null} */ (null));
  const isZoomed = trajectory ? Boolean(unzoomed) || (extent?.from ?? 0) > 0 : Boolean(magnified);
  const zoom = (/** @type {Pair | null} */ range) => {
    if (!trajectory || !series) return setMagnified(range);
    const { unit } = trajectory;
    const whole = unzoomed ?? { unit, from: 0, to: extent?.to ?? series.times[series.length - 1] };
    if (range) setExtent({ unit, from: range[0], to: range[1] }, whole);
    else if (isZoomed) setExtent(unzoomed, null);
  };
  return html`<${TimeSeries} series=${series} range=${magnified} onZoom=${zoom}>
    ${isZoomed && html`<button type="button" onClick=${() => zoom(null)}>Reset zoom</button>`}
    <${ExportButton} what="the time series" source=${source && { ...source, live: undefined }} />
  <//>`;
}
