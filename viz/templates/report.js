"use strict";
// Each job is [place, opening rank, closing rank, ...cells], and is known by its place. One job
// must come before another when it closes before the other opens, or when a chain of links leads
// from it to the other. So no arc needs to be stored.
const { batch, jobs, links } = JSON.parse(document.getElementById("data").textContent);
const body = document.querySelector("#jobs tbody");
const statusLine = document.getElementById("status");
const hint = [...statusLine.childNodes];
const MARKS = ["before", "after", "chosen"];

const NAME = 4; // Where a job has its name.
const byPlace = [...jobs].sort((one, other) => one[0] - other[0]);

// Looking back and looking ahead are one search, with the ranks and the links turned round.
function direction(near, far, pairs) {
  const linked = new Map();
  for (const [from, to] of pairs) {
    if (!linked.has(from)) linked.set(from, []);
    linked.get(from).push(to);
  }
  return { near: byPlace.map(near), far: byPlace.map(far), linked };
}
const AHEAD = direction((job) => job[1], (job) => job[2], links);
const BACK = direction((job) => -job[2], (job) => -job[1], links.map(([a, b]) => [b, a]));

// A row or a job's box holds one place, and a summary's box a run of them.
function placesOf(element) {
  const { first, last = first } = element.dataset;
  return Array.from({ length: last - first + 1 }, (_, step) => Number(first) + step);
}

function chainedTo(place, { linked }) {
  // A loop over a set also visits what is added on the way.
  const reached = new Set(linked.get(place));
  for (const other of reached) linked.get(other)?.forEach((next) => reached.add(next));
  return reached;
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

function setMark(element, mark) {
  for (const name of MARKS) element.classList.toggle(name, name === mark);
}

function tagged(text, className) {
  return Object.assign(document.createElement("span"), { textContent: text, className });
}

function describe({ chosen, before, after }) {
  const [place] = chosen;
  const alone = chosen.size === 1;
  const name = alone ? byPlace[place][NAME].slice(0, 40) : `These ${chosen.size} jobs`;
  const required = (way) => (alone && links.length ? ` (${chainedTo(place, way).size} required)` : "");
  const open = jobs.length - chosen.size - before.size - after.size;
  // Under dependencies a missing arc proves nothing.
  const verdict = links.length ? "with no proven order" : "could go either way";
  return [
    tagged(name, "chosen"), ": ",
    tagged(`${before.size} must come before${required(BACK)}`, "before"), ", ",
    tagged(`${after.size} after${required(AHEAD)}`, "after"), `, and ${open} ${verdict}.`,
  ];
}

function highlight(element) {
  const chosen = element && surroundings(element);
  for (const other of document.querySelectorAll("[data-first]")) {
    setMark(other, chosen && markOf(other, chosen));
  }
  for (const edge of document.querySelectorAll("[data-ends]")) {
    const [tail, head] = edge.dataset.ends.split(" ").map((id) => document.getElementById(id));
    const leadsIn = head.matches(".before, .chosen") && tail.matches(".before");
    const leadsOut = tail.matches(".after, .chosen") && head.matches(".after");
    setMark(edge, leadsIn ? "before" : leadsOut ? "after" : null);
  }
  document.body.classList.toggle("marking", Boolean(chosen));
  statusLine.replaceChildren(...(chosen ? describe(chosen) : hint));
}

const jobAt = (target) => target?.closest?.("[data-first]");
document.addEventListener("pointerover", (event) => {
  highlight(jobAt(event.target) ?? jobAt(document.activeElement));
});
document.addEventListener("focusin", (event) => highlight(jobAt(event.target)));
document.addEventListener("focusout", () => highlight(null));

// A long table shows some rows at a time, and can be searched.
const more = document.getElementById("more");
const search = document.querySelector("#search input");

function showRows(count) {
  const wanted = search.value.toLowerCase();
  const matches = jobs.filter((job) => job[NAME].toLowerCase().includes(wanted));
  body.replaceChildren();
  for (const [place, , , ...cells] of matches.slice(0, count)) {
    const row = Object.assign(body.insertRow(), { tabIndex: 0 });
    row.dataset.first = place;
    for (const cell of cells) row.insertCell().textContent = cell;
  }
  const [shown, all] = [body.rows.length, matches.length].map((n) => n.toLocaleString("en"));
  more.firstElementChild.textContent = `Showing ${shown} of ${all} jobs.`;
  more.lastElementChild.hidden = shown === all;
}

if (more) {
  search.parentElement.hidden = false;
  search.addEventListener("input", () => showRows(batch));
  more.lastElementChild.addEventListener("click", () => showRows(2 * body.rows.length));
}
