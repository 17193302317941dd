// Pans and zooms the map, and sends a "pick" event for a click. The page can be read without it.
// "Pixels" are those of the picture as it was first drawn; "the frame" is what the reader sees.
"use strict";

const map = (() => {
  const site = JSON.parse(document.getElementById("map-panel").dataset.site);
  const svg = document.getElementById("map");
  const viewport = document.getElementById("viewport");
  const world = document.getElementById("world");
  const middle = { x: site.width / 2, y: site.height / 2 };
  const corners = (box) => box.map(([x, y]) => ({ x, y }));
  const [low, high] = corners(site.whole);
  const FIT_MARGIN = 0.9;
  const MOST_PIXELS_PER_M = 400;
  const DRAG_THRESHOLD = 4;

  const clamp = (value, least, most) => Math.min(Math.max(value, least), most);
  const zoomToFit = (a, b) =>
    FIT_MARGIN * Math.min(site.width / Math.abs(b.x - a.x), site.height / Math.abs(b.y - a.y));
  const mostZoom = clamp(MOST_PIXELS_PER_M / site.pixels_per_m, 4, 4000);
  const leastZoom = Math.min(zoomToFit(low, high), 1) / 2;

  let zoom = 1;
  let centre = middle;
  let isDrawPending = false;

  const inFrame = (event) => new DOMPoint(event.clientX, event.clientY).matrixTransform(svg.getScreenCTM().inverse());
  const toPixel = ({ x, y }) => ({ x: centre.x + (x - middle.x) / zoom, y: centre.y + (y - middle.y) / zoom });

  function show(newCentre, newZoom) {
    zoom = clamp(newZoom, leastZoom, mostZoom);
    centre = { x: clamp(newCentre.x, low.x, high.x), y: clamp(newCentre.y, high.y, low.y) };
    if (!isDrawPending) requestAnimationFrame(draw);
    isDrawPending = true;
  }

  // Zooms by `factor`, and brings what was at `from` in the frame to `to`.
  function move(from, to, factor) {
    const pixel = toPixel(from);
    const newZoom = clamp(zoom * factor, leastZoom, mostZoom);
    show({ x: pixel.x - (to.x - middle.x) / newZoom, y: pixel.y - (to.y - middle.y) / newZoom }, newZoom);
  }

  function draw() {
    isDrawPending = false;
    const shift = `${middle.x - centre.x * zoom} ${middle.y - centre.y * zoom}`;
    world.setAttribute("transform", `translate(${shift}) scale(${zoom})`);
    world.style.setProperty("--zoom", zoom);
    document.getElementById("hatching")?.setAttribute("patternTransform", `scale(${1 / zoom})`);
    for (const name of world.querySelectorAll("[data-zoom]")) {
      name.setAttribute("display", Number(name.dataset.zoom) > zoom ? "none" : "inline");
    }
    const floor = document.getElementById("floor");
    if (floor) floor.style.imageRendering = floor.dataset.pixelSize * zoom > 2 ? "pixelated" : "auto";
    drawScaleBar();
  }

  function drawScaleBar() {
    const bar = document.getElementById("scale-bar");
    const limit = bar.dataset.longest / (site.pixels_per_m * zoom);
    const power = 10 ** Math.floor(Math.log10(limit));
    const metres = Number((power * ([5, 2].find((factor) => factor * power <= limit) ?? 1)).toPrecision(1));
    for (const path of bar.querySelectorAll("path")) {
      path.setAttribute("d", `M0 -5V0H${metres * site.pixels_per_m * zoom}V-5`);
    }
    for (const text of bar.querySelectorAll("text")) {
      text.textContent = metres >= 1000 ? `${metres / 1000} km` : `${metres} m`;
    }
  }

  const pointers = new Map();
  let travelled = 0;

  viewport.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    travelled = pointers.size === 0 ? 0 : Infinity;
    pointers.set(event.pointerId, inFrame(event));
    viewport.setPointerCapture(event.pointerId);
  });

  viewport.addEventListener("pointermove", (event) => {
    const before = pointers.get(event.pointerId);
    if (!before) return;
    const now = inFrame(event);
    const distance = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);
    travelled = Math.max(travelled, distance(before, now));
    if (travelled < DRAG_THRESHOLD) return;
    const other = [...pointers].find(([id]) => id !== event.pointerId)?.[1];
    const pinch = other ? Math.max(distance(now, other), 1) / Math.max(distance(before, other), 1) : 1;
    move(before, now, pinch);
    pointers.set(event.pointerId, now);
  });

  viewport.addEventListener("pointercancel", (event) => pointers.delete(event.pointerId));
  viewport.addEventListener("pointerup", (event) => {
    if (!pointers.delete(event.pointerId) || travelled >= DRAG_THRESHOLD) return;
    svg.dispatchEvent(new CustomEvent("pick", { detail: { pixel: toPixel(inFrame(event)), adds: event.shiftKey } }));
  });

  viewport.addEventListener(
    "wheel",
    (event) => {
      event.preventDefault();
      const pixels = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? event.deltaY : 30 * event.deltaY;
      move(inFrame(event), inFrame(event), Math.exp(-clamp(pixels, -300, 300) / 300));
    },
    { passive: false },
  );

  const pan = (x, y) => move({ x: middle.x + x, y: middle.y + y }, middle, 1);
  const fit = (a, b) => show({ x: (a.x + b.x) / 2, y: (a.y + b.y) / 2 }, zoomToFit(a, b));
  const actions = {
    "zoom-in": () => show(centre, zoom * 2),
    "zoom-out": () => show(centre, zoom / 2),
    "whole-map": () => fit(low, high),
    "all-posts": () => fit(...corners(site.posts)),
    "first-view": () => show(middle, 1),
  };
  for (const [id, action] of Object.entries(actions)) document.getElementById(id)?.addEventListener("click", action);

  const keys = {
    "+": actions["zoom-in"],
    "=": actions["zoom-in"],
    "-": actions["zoom-out"],
    0: actions["first-view"],
    ArrowLeft: () => pan(-80, 0),
    ArrowRight: () => pan(80, 0),
    ArrowUp: () => pan(0, -80),
    ArrowDown: () => pan(0, 80),
  };
  svg.setAttribute("tabindex", "0");
  svg.addEventListener("keydown", (event) => {
    if (!keys[event.key] || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    keys[event.key]();
  });

  document.body.classList.add("live");

  return {
    site,
    svg,
    world,
    // Brings a pixel to the middle, near enough to see what is around it.
    visit: (pixel, leastZoomThere) => show(pixel, Math.max(zoom, leastZoomThere)),
  };
})();
