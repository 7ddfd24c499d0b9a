// Keeps the parts that are marked data-live up to date, by fetching the page again. Everything else works without script.
const parts = [...document.querySelectorAll("[data-live]")];
const stale = document.getElementById("stale");
const shown = new Map(parts.map((part) => [part, part.innerHTML]));

// Replacing a part would take the keyboard's place or the selected text away.
const isInUse = (part) =>
  part.querySelector(":focus-visible") || (!getSelection().isCollapsed && part.contains(getSelection().anchorNode));

async function refresh() {
  const response = await fetch(location.href, { redirect: "error", signal: AbortSignal.timeout(15000) });
  if (!response.ok) throw new Error(`${response.status}`);
  const page = new DOMParser().parseFromString(await response.text(), "text/html");
  for (const part of parts) {
    const fresh = page.getElementById(part.id);
    if (fresh.innerHTML === shown.get(part) || isInUse(part)) continue;
    const scrolled = part.querySelector(".chart")?.scrollLeft;
    shown.set(part, fresh.innerHTML);
    part.replaceChildren(...fresh.childNodes);
    part.querySelector(".chart")?.scrollTo(scrolled, 0);
  }
}

// A page that is slow to make is fetched less often, so that an open console costs a node little.
async function keepFresh() {
  const started = performance.now();
  if (!document.hidden) stale.hidden = await refresh().then(() => true, () => false);
  const pause = Math.min(30000, Math.max(1000, 10 * (performance.now() - started)));
  // While the node is in trouble, what it says about that is worth the cost.
  setTimeout(keepFresh, document.querySelector("[data-urgent]") ? 1000 : pause);
}

// In a narrow window the timeline scrolls, and the horizon is what to see first.
const chart = document.querySelector(".chart");
chart?.scrollTo(chart.querySelector(".horizon").getBBox().x - chart.clientWidth / 2, 0);
if (parts.length > 0) setTimeout(keepFresh, 1000);
