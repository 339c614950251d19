// Starts the page: on the model in its address, or that of the server, or the published case.

import { recall, remember } from "./address.js";
import { GONE } from "./connection.js";
import { decode, decodeFiles } from "./message.js";
import { newSeed, open, openExample } from "./model.js";
import { onUpdate, state, update } from "./state.js";
import { followTheme } from "./theme.js";
import { render } from "./vendor/preact.js";
import { App } from "./views/app.js";
import { html } from "./views/html.js";
import { SPEEDS } from "./views/network.js";

const root = /** @type {HTMLElement} */ (document.getElementById("page"));
const response = await fetch(new URL("../start", import.meta.url)).catch((error) => {
  root.textContent = GONE;
  throw error;
});
const { json, bytes } = decode(await response.arrayBuffer());

function openAddress() {
  const place = recall();
  const { model, gallery } = state.catalogue;
  if (place) open(place);
  else if (model) open({ model: { ...model, files: decodeFiles(model.files, bytes) } });
  else openExample(gallery[0]);
  remember(null);
}

onUpdate(() => render(html`<${App} />`, root));
update({ catalogue: json, seed: newSeed(), speed: SPEEDS.usual, values: {} });
followTheme();
openAddress();
addEventListener("popstate", openAddress);
