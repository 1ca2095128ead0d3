import { get } from "./api.js";
import { Refusal, attempt, fill, go, h, set } from "./dom.js";
import { compareView } from "./views/compare.js";
import { designView } from "./views/design.js";
import { runView } from "./views/run.js";
import { runsView } from "./views/runs.js";
import { dropFile, startView } from "./views/start.js";
import { trialsView } from "./views/trials.js";

/** Each gets the page's body, a signal that it has been left, and the run in its address. @type {[RegExp, string, (main: HTMLElement, signal: AbortSignal, run: number) => unknown][]} */
const VIEWS = [
  [/^\/design$/, "Design", designView],
  [/^\/runs$/, "Runs", runsView],
  [/^\/runs\/(\d+)$/, "Run", runView],
  [/^\/runs\/(\d+)\/trials$/, "Trials of run", trialsView],
  [/^\/compare$/, "Compare", compareView],
  [/^/, "Start", startView],
];

/** @param {string} id */
const byId = id => /** @type {HTMLElement} */ (document.getElementById(id));
let leaving = new AbortController();

async function show() {
  const [pattern, title, view] = VIEWS.filter(([form]) => form.test(location.pathname))[0];
  const run = location.pathname.match(pattern)?.[1] ?? "";
  const main = h("main");
  leaving.abort();
  leaving = new AbortController();
  document.querySelector("main")?.replaceWith(main);
  document.title = `${title} ${run} · Mechanism Studio`;
  for (const link of document.querySelectorAll("nav a")) {
    set(link, {
      "aria-current": link.getAttribute("href") === `/${location.pathname.split("/")[1]}` && "page",
    });
  }
  try {
    await view(main, leaving.signal, Number(run));
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    fill(set(main, { class: "page" }), h("p", { class: "fault" }, error.message));
  }
}

/** @param {string} theme */
function useTheme(theme) {
  document.documentElement.dataset.theme = theme;
  byId("theme").textContent = theme === "dark" ? "Light" : "Dark";
}

async function watchActivity() {
  /** @type {{compiling: boolean, searches: News[]}} */
  const { compiling, searches } = await get("searches");
  const count = searches.filter(news => !news.ended).length;
  byId("activity").textContent = compiling
    ? "Compiling the kinematics…"
    : (["", "1 search is running"][count] ?? `${count} searches are running`);
  setTimeout(attempt(watchActivity), count ? 400 : 1500);
}

useTheme(
  localStorage.getItem("theme") ??
    (matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light"),
);
byId("theme").addEventListener("click", () => {
  localStorage.setItem("theme", byId("theme").textContent?.toLowerCase() ?? "");
  useTheme(localStorage.getItem("theme") ?? "");
});
addEventListener("click", event => {
  const link = event.target instanceof Element && event.target.closest("a[href^='/']");
  if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  go(link.getAttribute("href") ?? "/");
});
addEventListener(
  "dragover",
  event => event.dataTransfer?.types.includes("Files") && event.preventDefault(),
);
addEventListener("drop", event => {
  if (!event.dataTransfer?.files.length) return;
  event.preventDefault();
  attempt(dropFile)(event.dataTransfer.files[0]);
});
addEventListener("popstate", show);
show();
attempt(watchActivity)();
