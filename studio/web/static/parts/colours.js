// The reports' colours, each under a name that the light and the dark theme give their own shade.
/** @type {Record<string, string>} */
const NAMES = {
  "#0072B2": "blue",
  "#E69F00": "orange",
  "#009E73": "green",
  "#CC79A7": "purple",
  "#56B4E9": "sky",
  "#D55E00": "red",
  "#222222": "ink",
  "#8A8F98": "grey",
};
const VIRIDIS = [
  [68, 1, 84],
  [59, 82, 139],
  [33, 145, 140],
  [94, 201, 98],
  [253, 231, 37],
];

export const COLOURS = Object.keys(NAMES);

/**
 * @template {SVGElement | HTMLElement} E
 * @param {E} element @param {string} colour
 */
export function coloured(element, colour) {
  element.style.color = colour in NAMES ? `var(--${NAMES[colour]})` : colour;
  return element;
}

/** Red, green and blue, for a share from 0 to 1. @param {number} share */
export function shade(share) {
  const place = Math.min(Math.max(share || 0, 0), 0.9999) * (VIRIDIS.length - 1),
    k = Math.floor(place);
  return VIRIDIS[k].map((value, channel) =>
    Math.round(value + (place - k) * (VIRIDIS[k + 1][channel] - value)),
  );
}
