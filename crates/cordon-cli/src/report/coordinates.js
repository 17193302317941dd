// Shows the coordinates under a click in the forms that scenarios and plans take.
"use strict";

(() => {
  const { site, svg, world } = map;
  const SVG = "http://www.w3.org/2000/svg";
  const pins = world.appendChild(document.createElementNS(SVG, "g"));
  let picked = [];

  const short = (value, decimals) => String(Number(value.toFixed(decimals)));
  const toMetres = ({ x, y }) => [
    site.centre[0] + (x - site.width / 2) / site.pixels_per_m,
    site.centre[1] - (y - site.height / 2) / site.pixels_per_m,
  ];

  // The projection stays in one place, outside this page: a polynomial through a grid of its values stands in for it.
  function toDegrees([x, y]) {
    const { xs, ys, lat_lon: values } = site.degrees;
    const weight = (knot, others, at) => others.reduce((all, other) => (all * (at - other)) / (knot - other), 1);
    const weights = (knots, at) => knots.map((knot) => weight(knot, knots.filter((other) => other !== knot), at));
    const [across, up] = [weights(xs, x), weights(ys, y)];
    const sum = (part) =>
      values.reduce((all, value, i) => all + value[part] * across[i % xs.length] * up[Math.floor(i / xs.length)], 0);
    return [sum(0), ((sum(1) + 540) % 360) - 180];
  }

  function pin({ x, y }) {
    const place = pins.appendChild(document.createElementNS(SVG, "g"));
    place.setAttribute("transform", `translate(${x} ${y})`);
    const cross = place.appendChild(document.createElementNS(SVG, "path"));
    cross.setAttribute("class", "mark pin");
    cross.setAttribute("d", "M-11 0h7m8 0h7M0 -11v7m0 8v7");
  }

  function offer(id, text) {
    const field = document.getElementById(id);
    field.value = text;
    field.closest(".paste").hidden = text === "";
  }

  svg.addEventListener("pick", ({ detail: { pixel, adds } }) => {
    picked = adds ? [...picked, pixel] : [pixel];
    pins.replaceChildren();
    picked.forEach(pin);
    const points = picked.map(toMetres);
    const [x, y] = points.at(-1);
    const [lat, lon] = site.degrees ? toDegrees([x, y]) : [];
    const pairs = points.map((point) => `[${point.map((value) => short(value, 2)).join(", ")}]`);
    offer("picked-degrees", site.degrees ? `{lat: ${short(lat, 7)}, lon: ${short(lon, 7)}}` : "");
    offer("picked-metres", `{x: ${short(x, 2)}, y: ${short(y, 2)}}`);
    offer("picked-list", points.length > 1 ? `[${pairs.join(", ")}]` : "");
  });

  for (const row of document.querySelectorAll(".paste")) {
    const [field, button] = [row.querySelector("input"), row.querySelector("button")];
    field.addEventListener("focus", () => field.select());
    button.addEventListener("click", async () => {
      field.select();
      try {
        await navigator.clipboard.writeText(field.value);
        button.textContent = "Copied";
      } catch {
        button.textContent = "Press Ctrl-C";
      }
    });
    svg.addEventListener("pick", () => (button.textContent = "Copy"));
  }
})();
