// Reads out a chart's values under the pointer or the arrow keys, and follows its links.
const SVG = "http://www.w3.org/2000/svg";

function element(name, className, text) {
  return Object.assign(document.createElement(name), { className, textContent: text });
}

function shape(name, attributes) {
  const node = document.createElementNS(SVG, name);
  for (const [key, value] of Object.entries(attributes)) node.setAttribute(key, value);
  return node;
}

function enhance(figure) {
  const { xs, labels, series, links } = JSON.parse(figure.dataset.chart);
  const [plot, svg, output] = [".plot", ".plot > svg", "output"].map((s) =>
    figure.querySelector(s)
  );
  const cursor = svg.appendChild(shape("g", { class: "cursor" }));
  let current = xs.length - 1;

  function show(index) {
    current = Math.max(0, Math.min(xs.length - 1, index));
    const x = `${xs[current]}%`;
    const known = series.filter(({ values }) => values[current] !== null);
    const dots = known.filter(({ ys }) => ys.length > 0)
      .map(({ color, ys }) =>
        shape("circle", { class: color, cx: x, cy: `${ys[current]}%`, r: 4 })
      );
    cursor.replaceChildren(shape("line", { x1: x, x2: x, y2: "100%" }), ...dots);
    const lines = known.map(({ name, color, values }) => {
      const line = element("span", `key ${color}`, `${name} `);
      const text = values[current].toLocaleString("en", { maximumSignificantDigits: 17 });
      line.append(element("strong", "", text));
      return line;
    });
    output.replaceChildren(element("span", "muted", labels[current]), ...lines);
    output.hidden = false;
    place(xs[current] / 100);
  }

  function place(fraction) {
    const [frame, area] = [figure.getBoundingClientRect(), svg.getBoundingClientRect()];
    const x = area.left - frame.left + fraction * area.width;
    const left = fraction > 0.5 ? x - output.offsetWidth - 12 : x + 12;
    output.style.left = `${Math.max(4, Math.min(left, frame.width - output.offsetWidth - 4))}px`;
  }

  function hide() {
    output.hidden = true;
    cursor.replaceChildren();
  }

  function point({ clientX }) {
    const area = svg.getBoundingClientRect();
    const x = (clientX - area.left) / area.width * 100;
    show(xs.reduce((best, at, i) => Math.abs(at - x) <= Math.abs(xs[best] - x) ? i : best, 0));
  }

  function follow() {
    if (links) location.href = links.prefix + links.suffixes[current];
  }

  plot.classList.toggle("linked", Boolean(links));
  plot.addEventListener("pointermove", point);
  plot.addEventListener("pointerdown", point);
  // A finger has no hover, so its tap only reads a value out, and leaves it on show.
  plot.addEventListener("pointerleave", ({ pointerType }) => pointerType === "mouse" && hide());
  plot.addEventListener("click", ({ pointerType }) => pointerType !== "touch" && follow());
  plot.addEventListener("focus", () => show(current));
  plot.addEventListener("blur", hide);
  plot.addEventListener("keydown", (event) => {
    const moves = { ArrowLeft: current - 1, ArrowRight: current + 1, Home: 0, End: xs.length };
    if (event.key === "Enter") follow();
    if (!(event.key in moves)) return;
    event.preventDefault();
    show(moves[event.key]);
  });
}

document.querySelectorAll("figure[data-chart]").forEach(enhance);
