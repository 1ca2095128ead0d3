"use strict";
/** @type {(id: string) => any} */
const byId = id => document.getElementById(id);
/**
 * @typedef {object} Motion
 * @property {Array<{kind: string, frames: number[][]}>} shapes
 * @property {number[]} inputs
 * @property {string} label
 * @property {string} unit
 * @property {boolean} loops
 */
/** @type {Motion} */
const motion = JSON.parse(byId("motion").textContent);
/** @type {HTMLInputElement} */
const slider = byId("frame");
/** @type {HTMLElement[]} */
const [button, reading] = ["play", "reading"].map(byId);
const elements = document.querySelectorAll("#stage .shape");
const last = motion.inputs.length - 1;
const SECONDS_PER_PASS = 5;

// A plot gives the inputs at its edges, then those edges, its top and its bottom in the picture.
const cursors = [...document.querySelectorAll("[data-cursor]")].map(plot => {
  const [low, high, left, right, top, bottom] = String(plot.getAttribute("data-cursor"))
    .split(" ")
    .map(Number);
  const svg = plot.getElementsByTagName("svg")[0];
  const line = svg.appendChild(document.createElementNS(svg.namespaceURI, "path"));
  line.setAttribute("class", "cursor");
  return (/** @type {number} */ input) =>
    line.setAttribute(
      "d",
      `M${left + ((right - left) * (input - low)) / (high - low)} ${top}V${bottom}`,
    );
});

/** @param {number} frame */
function show(frame) {
  motion.shapes.forEach((shape, k) => {
    if (shape.frames.length === 1) return;
    const points = shape.frames[frame].join(" ");
    if (shape.kind === "pin") elements[k].setAttribute("transform", `translate(${points})`);
    else elements[k].setAttribute("points", points);
  });
  const input = motion.inputs[frame];
  cursors.forEach(move => move(input));
  slider.value = String(frame);
  reading.textContent = `${motion.label} ${Number(input.toPrecision(4))}${motion.unit}`;
}

let request = 0;
/** @param {boolean} on */
function play(on) {
  cancelAnimationFrame(request);
  request = 0;
  button.textContent = on ? "Pause" : "Play";
  if (!on) return;
  const began = performance.now(),
    first = Number(slider.value);
  const tick = () => {
    const steps =
      first + Math.floor(((performance.now() - began) / 1000 / SECONDS_PER_PASS) * last);
    show(motion.loops ? steps % last : last - Math.abs((steps % (2 * last)) - last));
    request = requestAnimationFrame(tick);
  };
  tick();
}

button.addEventListener("click", () => play(!request));
slider.addEventListener("input", () => {
  play(false);
  show(Number(slider.value));
});
show(0);
play(!matchMedia("(prefers-reduced-motion: reduce)").matches);
