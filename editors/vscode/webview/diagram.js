/** Runs in the diagram's panel. It draws what `src/diagram.ts` sends, and reports clicks. */

/* global acquireVsCodeApi, CSSStyleSheet, document, DOMParser, window */

/** A wide diagram shrinks to fit the panel down to this, and then scrolls. */
const SMALLEST_SCALE = 0.6;

const extension = acquireVsCodeApi();
const figure = document.querySelector("main");
const sheet = new CSSStyleSheet();
document.adoptedStyleSheets = [sheet];
let drawn;

function draw(svg, style) {
  sheet.replaceSync(style);
  if (svg) figure.replaceChildren(new DOMParser().parseFromString(svg, "image/svg+xml").documentElement);
  else figure.replaceChildren("Put the cursor in a type, a group or an element declaration.");
  const drawing = figure.querySelector("svg");
  drawing?.style.setProperty("min-width", `${drawing.viewBox.baseVal.width * SMALLEST_SCALE}px`);
  for (const box of figure.querySelectorAll("[data-place]")) {
    box.setAttribute("tabindex", "0");
    box.setAttribute("role", "link");
  }
}

function goTo({ target }) {
  const box = target.closest("[data-place]");
  if (box) extension.postMessage({ kind: "clicked", place: Number(box.dataset.place) });
}

window.addEventListener("message", ({ data: { svg = "", style = "", current } }) => {
  if (svg !== drawn) draw(svg, style);
  drawn = svg;
  for (const box of figure.querySelectorAll("[data-place]")) {
    const isCurrent = box.classList.toggle("current", Number(box.dataset.place) === current);
    if (isCurrent) box.scrollIntoView({ block: "nearest", inline: "nearest" });
  }
});
figure.addEventListener("click", goTo);
figure.addEventListener("keydown", (event) => {
  if (event.key === "Enter") goTo(event);
});
extension.postMessage({ kind: "ready" });
