// A job is known by its place, and `ranks` has its opening and its closing rank. One job must come
// before another when it closes before the other opens, or when a chain of links leads from it to
// the other. So no arc needs to be stored.
const { ranks, links } = JSON.parse(document.getElementById("data").textContent);
const statusLine = document.getElementById("status");
const MARKS = ["before", "after", "chosen"];

// Looking back and looking ahead are one search, with the ranks and the pairs turned round.
function direction(near, far, pairs, lines) {
  const linked = new Map();
  for (const [from, to] of pairs) {
    if (!linked.has(from)) linked.set(from, []);
    linked.get(from).push(to);
  }
  return { near: ranks.map(near), far: ranks.map(far), linked, lines };
}
const byId = (id) => document.getElementById(id);
const LINES = [...document.querySelectorAll("[data-ends]")].map((edge) => {
  const [from, to] = edge.dataset.ends.split(" ").map(byId);
  return { edge, from, to };
});
// A tall drawing breaks off at a connector, and goes on at its twin in the next column.
for (const from of document.querySelectorAll(".connector[id^=out]")) {
  LINES.push({ edge: null, from, to: byId(from.id.replace("out", "in")) });
}
const AHEAD = direction(([opening]) => opening, ([, closing]) => closing, links, LINES);
const BACK = direction(
  ([, closing]) => -closing,
  ([opening]) => -opening,
  links.map(([from, to]) => [to, from]),
  LINES.map(({ edge, from, to }) => ({ edge, from: to, to: from })),
);

// A row of the table and a box of the drawing each hold one job or several.
const placesOf = (element) => element.dataset.places.split(" ").map(Number);

function chainedTo(place, { linked }) {
  // A loop over a set also visits what is added on the way.
  const reached = new Set(linked.get(place));
  for (const other of reached) linked.get(other)?.forEach((next) => reached.add(next));
  // A place past the last job's is a junction, in which the links between two groups meet.
  return new Set([...reached].filter((other) => other < ranks.length));
}

// The places of the jobs that lie beyond all the chosen ones.
function beyond(chosen, way) {
  const { near, far } = way;
  const furthest = chosen.reduce((one, other) => (far[other] > far[one] ? other : one));
  const byRank = [...near.keys()].filter((place) => near[place] > far[furthest]);
  // Any other job needs a chain from the furthest, and a chain or its rank from each of the rest.
  let byChain = [...chainedTo(furthest, way)].filter((place) => near[place] <= far[furthest]);
  for (const place of chosen) {
    if (!byChain.length) break;
    const chained = chainedTo(place, way);
    byChain = byChain.filter((other) => near[other] > far[place] || chained.has(other));
  }
  return new Set(byRank.concat(byChain));
}

function surroundings(element) {
  const places = placesOf(element);
  return { chosen: new Set(places), before: beyond(places, BACK), after: beyond(places, AHEAD) };
}

function markOf(element, marked) {
  const places = placesOf(element);
  if (places.some((place) => marked.chosen.has(place))) return "chosen";
  return ["before", "after"].find((mark) => places.every((place) => marked[mark].has(place)));
}

// A node of the drawing is a job itself, or a box that lists jobs, or a junction that has none.
const jobsOf = (node) => (node.dataset.places ? [node] : [...node.querySelectorAll("[data-places]")]);

// Follow the lines from the chosen jobs, for as long as all the jobs on the way have this mark.
function markLines(mark, { lines }) {
  const chosen = [...document.querySelectorAll("#drawing .chosen")];
  const reached = new Set(chosen.map((job) => job.closest(".node")));
  for (const node of reached) {
    for (const { edge, to } of lines.filter((line) => line.from === node)) {
      if (!jobsOf(to).every((job) => job.classList.contains(mark))) continue;
      edge?.classList.add(mark);
      reached.add(to);
    }
  }
}

function tagged(text, className) {
  return Object.assign(document.createElement("span"), { textContent: text, className });
}

function describe(element, { chosen, before, after }) {
  const [place] = chosen;
  const alone = chosen.size === 1;
  const name = element.dataset.name ?? element.querySelector(".name").textContent;
  const who = name.slice(0, 40) + (alone ? "" : ` and ${chosen.size - 1} more`);
  const required = (way) => (alone && links.length ? ` (${chainedTo(place, way).size} required)` : "");
  const open = ranks.length - chosen.size - before.size - after.size;
  // Under dependencies a missing arc proves nothing.
  const verdict = links.length ? "with no proven order" : "could go either way";
  return [
    tagged(who, "chosen"), ": ",
    tagged(`${before.size} must come before${required(BACK)}`, "before"), ", ",
    tagged(`${after.size} after${required(AHEAD)}`, "after"), `, and ${open} ${verdict}.`,
  ];
}

let highlighted = null;

function highlight(element, hasNewRows = false) {
  if (element === highlighted && !hasNewRows) return;
  highlighted = element;
  for (const other of document.querySelectorAll("[data-places], .edge")) {
    other.classList.remove(...MARKS);
  }
  document.body.classList.toggle("marking", Boolean(element));
  statusLine.replaceChildren();
  if (!element) return;

  const marked = surroundings(element);
  for (const other of document.querySelectorAll("[data-places]")) {
    const mark = markOf(other, marked);
    if (mark) other.classList.add(mark);
  }
  markLines("before", BACK);
  markLines("after", AHEAD);
  statusLine.append(...describe(element, marked));
}

// A click, a tap or the focus holds a job, so that one can scroll from the table to the drawing.
// A mouse shows another job only while it is over it.
let held = null;
const drawing = byId("drawing");
const jobAt = (target) => target.closest?.("[data-places]") ?? null;
const chosenInDrawing = () => drawing?.querySelector(".chosen");

function hold(element) {
  held = element;
  highlight(held);
  const job = chosenInDrawing();
  if (!job || drawing.contains(element)) return;
  const [box, frame] = [job, drawing].map((part) => part.getBoundingClientRect());
  drawing.scrollLeft += box.left + box.width / 2 - (frame.left + frame.width / 2);
}

document.addEventListener("pointermove", (event) => {
  // A finger may only mean to scroll. Nor does a page that scrolls under a still mouse count.
  if (event.pointerType !== "touch") highlight(jobAt(event.target) ?? held);
});
document.querySelector("main").addEventListener("click", (event) => {
  // Links, the search and the drawing's scroll bar are ways to look at the job that is held.
  if (event.target === drawing || event.target.closest("a, button, label, summary")) return;
  hold(jobAt(event.target));
});
document.addEventListener("focusin", (event) => jobAt(event.target) && hold(jobAt(event.target)));
document.addEventListener("keydown", (event) => {
  if (event.key === "Escape") hold(null);
});
document.querySelector("a[href='#graph']").addEventListener("click", (event) => {
  if (!chosenInDrawing()) return;
  event.preventDefault();
  chosenInDrawing().scrollIntoView({ block: "center", inline: "center" });
});

// The layout allowed for one font, and the reader's may be wider. Narrow what would not fit.
// All is measured before anything changes, or each change would cost a new layout.
const tooWide = [...document.querySelectorAll("#drawing .node text")].flatMap((text) => {
  // A text follows the cell or the outline that it stands in.
  let shape = text;
  while (shape?.matches("text, polyline")) shape = shape.previousElementSibling;
  if (!shape) return [];
  const [box, room] = [text.getBBox(), shape.getBBox()];
  const overhang = box.x + box.width - (room.x + room.width);
  const sides = text.getAttribute("text-anchor") === "middle" ? 2 : 1;
  return overhang > 0 && text.textContent.trim() ? [[text, box.width - sides * (overhang + 1)]] : [];
});
for (const [text, width] of tooWide) {
  text.setAttribute("textLength", width);
  text.setAttribute("lengthAdjust", "spacingAndGlyphs");
}

// A drawing that is wider than the window starts at its middle, unless it is read in columns.
if (drawing && drawing.scrollWidth > drawing.clientWidth) {
  byId("sideways").hidden = false;
  const inColumns = drawing.querySelector(".connector");
  if (!inColumns) drawing.scrollLeft = (drawing.scrollWidth - drawing.clientWidth) / 2;
}
