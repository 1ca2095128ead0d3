"use strict";
const motion = JSON.parse(document.getElementById("motion").textContent);
const [slider, button, reading] = ["frame", "play", "reading"].map(id => document.getElementById(id));
const elements = document.querySelectorAll("#stage .shape");
const last = motion.inputs.length - 1;
const SECONDS_PER_PASS = 5;

// A plot gives the inputs at its edges, then those edges, its top and its bottom in the picture.
const cursors = [...document.querySelectorAll("[data-cursor]")].map(plot => {
  const [low, high, left, right, top, bottom] = plot.dataset.cursor.split(" ").map(Number);
  const svg = plot.querySelector("svg");
  const line = svg.appendChild(document.createElementNS(svg.namespaceURI, "path"));
  line.setAttribute("class", "cursor");
  return input => line.setAttribute("d", `M${left + (right - left) * (input - low) / (high - low)} ${top}V${bottom}`);
});

function show(frame) {
  motion.shapes.forEach((shape, k) => {
    if (shape.frames.length === 1) return;
    const points = shape.frames[frame].join(" ");
    if (shape.kind === "pin") elements[k].setAttribute("transform", `translate(${points})`);
    else elements[k].setAttribute("points", points);
  });
  const input = motion.inputs[frame];
  cursors.forEach(move => move(input));
  slider.value = frame;
  reading.textContent = `${motion.label} ${Number(input.toPrecision(4))}${motion.unit}`;
}

let request = null;
function play(on) {
  cancelAnimationFrame(request);
  request = null;
  button.textContent = on ? "Pause" : "Play";
  if (!on) return;
  const began = performance.now(), first = Number(slider.value);
  const tick = () => {
    const steps = first + Math.floor((performance.now() - began) / 1000 / SECONDS_PER_PASS * last);
    show(motion.loops ? steps % last : last - Math.abs(steps % (2 * last) - last));
    request = requestAnimationFrame(tick);
  };
  tick();
}

button.addEventListener("click", () => play(request === null));
slider.addEventListener("input", () => { play(false); show(Number(slider.value)); });
show(0);
play(!matchMedia("(prefers-reduced-motion: reduce)").matches);
