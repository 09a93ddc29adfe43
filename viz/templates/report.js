"use strict";
// Each job is [opening rank, closing rank, ...cells]. One job must come before another exactly
// when it closes before the other opens, so no arc needs to be stored.
const { batch, jobs } = JSON.parse(document.getElementById("data").textContent);
const body = document.querySelector("#jobs tbody");
const statusLine = document.getElementById("status");
const hint = [...statusLine.childNodes];
const MARKS = ["before", "after", "chosen"];

function ranksOf(element) {
  const { open, close, last = open } = element.dataset;
  return { open: Number(open), close: Number(close), last: Number(last) };
}

// A summary box covers the jobs that open from its `open` to its `last`.
function relation(other, chosen) {
  if (other.open <= chosen.last && chosen.open <= other.last) return "chosen";
  if (other.close < chosen.open) return "before";
  return other.open > chosen.close ? "after" : null;
}

function setMark(element, mark) {
  for (const name of MARKS) element.classList.toggle(name, name === mark);
}

function tagged(text, className) {
  return Object.assign(document.createElement("span"), { textContent: text, className });
}

function describe(chosen) {
  const count = (test) => jobs.filter(test).length;
  const inside = jobs.filter((job) => chosen.open <= job[0] && job[0] <= chosen.last);
  const before = count((job) => job[1] < chosen.open);
  const after = count((job) => job[0] > chosen.close);
  const open = jobs.length - inside.length - before - after;
  const name = inside.length === 1 ? inside[0][3].slice(0, 40) : `These ${inside.length} jobs`;
  return [
    tagged(name, "chosen"), ": ",
    tagged(`${before} must come before`, "before"), ", ",
    tagged(`${after} after`, "after"), `, and ${open} could go either way.`,
  ];
}

function highlight(element) {
  const chosen = element && ranksOf(element);
  for (const other of document.querySelectorAll("[data-open]")) {
    setMark(other, chosen && relation(ranksOf(other), chosen));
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

const jobAt = (target) => target?.closest?.("[data-open]");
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
  const matches = jobs.filter((job) => job[3].toLowerCase().includes(wanted));
  body.replaceChildren();
  for (const [open, close, ...cells] of matches.slice(0, count)) {
    const row = Object.assign(body.insertRow(), { tabIndex: 0 });
    Object.assign(row.dataset, { open, close });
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
