// Light and dark, and what becomes of a figure's colours in the dark.

import { state, update } from "./state.js";

const STORED = "koinon-theme";
const NAMED = new Map([
  ["white", "#ffffff"],
  ["black", "#000000"],
]);

/** @param {boolean} isDark */
function apply(isDark) {
  document.documentElement.dataset.theme = isDark ? "dark" : "light";
  cache.clear();
  update({ isDark });
}

/** As the system has it, unless the user has chosen. */
export function followTheme() {
  const system = matchMedia("(prefers-color-scheme: dark)");
  system.onchange = () => apply(system.matches);
  const chosen = storage()?.getItem(STORED);
  apply(chosen ? chosen === "dark" : system.matches);
}

export function toggleTheme() {
  storage()?.setItem(STORED, state.isDark ? "light" : "dark");
  apply(!state.isDark);
}

/** A browser that blocks cookies throws here. */
function storage() {
  try {
    return localStorage;
  } catch {
    return null;
  }
}

/** @param {string} name Of a variable in the style sheet. */
export function themeColour(name) {
  return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
}

/** @param {string} colour */
export const levels = (colour) =>
  [1, 3, 5].map((at) => Number.parseInt(colour.slice(at, at + 2), 16));

/** @type {Map<string, string>} */
const cache = new Map();

/**
 * In the dark, black and white change places, a tint is mixed with the dark paper in place of the
 * white, and a series that is too dark to see is lightened.
 * @param {string} given
 */
export function themed(given) {
  const colour = NAMED.get(given) ?? given;
  if (!state.isDark || !colour.startsWith("#")) return colour;
  if (!cache.has(colour)) {
    const own = levels(colour);
    const [paper, ink] = ["paper", "ink"].map((name) => levels(themeColour(name)));
    const [least, most] = [Math.min(...own), Math.max(...own)];
    const isSeries = least < most && state.catalogue.palette.includes(colour);
    const brightness = 0.3 * own[0] + 0.59 * own[1] + 0.11 * own[2];
    const lift = Math.max(0, (115 - brightness) / (255 - brightness));
    const mixed = own.map((level, at) => {
      if (isSeries) return level + lift * (255 - level);
      const inks = (255 - most) / 255;
      return Math.min(255, level - least + inks * ink[at] + (least / 255) * paper[at]);
    });
    const digits = mixed.map((level) => Math.round(level).toString(16).padStart(2, "0"));
    cache.set(colour, `#${digits.join("")}`);
  }
  return cache.get(colour) ?? colour;
}

/** @param {string} svg A figure of koinon, in whose text every < is escaped. */
export function themedSvg(svg) {
  const recoloured = svg.replace(/<[^>]*>/g, (tag) =>
    tag.replace(/(fill|stroke)="([^"]*)"/g, (_, name, colour) => `${name}="${themed(colour)}"`),
  );
  return recoloured.replace("<svg ", `<svg fill="${themed("black")}" `);
}
