// Conveniences only: every page works without them. Runs before the first paint, for the theme.
const root = document.documentElement;
let kept = {};
try {
  kept = localStorage;
} catch {
  // A page that another site embeds may be refused its storage.
}
if (/^(light|dark)$/.test(kept.theme)) root.dataset.theme = kept.theme;

document.addEventListener("click", ({ target }) => {
  if (!target.closest("button.theme")) return;
  const system = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
  const current = root.dataset.theme ?? system;
  kept.theme = root.dataset.theme = current === "dark" ? "light" : "dark";
});

document.addEventListener("keydown", (event) => {
  const { key, target, ctrlKey, metaKey } = event;
  if (key === "Enter" && (ctrlKey || metaKey)) target.form?.requestSubmit();
  if (key === "Escape") document.querySelector(":popover-open")?.hidePopover();
  if (key === "/" && !target.matches("input, textarea, select")) {
    const field = document.querySelector("input[type=search], textarea");
    if (!field) return;
    event.preventDefault();
    field.focus();
  }
});

// A large table is shown first, and counted afterwards.
document.addEventListener("DOMContentLoaded", async () => {
  const link = document.querySelector(".total > a[data-count]");
  const answer = link && await fetch(link.dataset.count).then((got) => got.json()).catch(() => {});
  if (answer?.count > 1) link.replaceWith(`${answer.count.toLocaleString("en")} rows`);
});
