// Shows the formation picked in the table, goes to a post, and switches layers on and off.
"use strict";

(() => {
  const { svg, world } = map;
  const table = document.getElementById("formations");
  const layers = [".post", ".post-name", ".footprint"].map((kind) => [...world.querySelectorAll(kind)]);

  function pick(row) {
    const posts = new Set(JSON.parse(row.dataset.posts ?? "[]"));
    svg.classList.toggle("one-formation", "posts" in row.dataset);
    for (const layer of layers) layer.forEach((item, index) => item.classList.toggle("picked", posts.has(index)));
    row.querySelector("input").checked = true;
    document.getElementById("showing").textContent = row.dataset.caption;
  }

  // A radio button sends a click for the arrow keys too.
  for (const row of table?.tBodies[0].rows ?? []) row.addEventListener("click", () => pick(row));

  document.querySelectorAll("#post-table button").forEach((button, index) => {
    button.addEventListener("click", () => {
      const { e: x, f: y } = layers[0][index].transform.baseVal[0].matrix;
      const { width, height } = layers[2][index].getBBox();
      map.visit({ x, y }, 150 / Math.max(width, height, 0.1));
      svg.scrollIntoView({ block: "nearest" });
    });
  });

  for (const box of document.querySelectorAll("[data-layer]")) {
    box.addEventListener("change", () => {
      document.getElementById(box.dataset.layer).classList.toggle("off", !box.checked);
    });
  }
})();
