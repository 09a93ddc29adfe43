// A long table can be searched. One of thousands of rows shows some of them at a time.
const { batch, rows } = JSON.parse(document.getElementById("rows").textContent);
const body = document.querySelector("#jobs tbody");
const titles = [...document.querySelectorAll("#jobs th")];
const more = document.getElementById("more");
const search = document.querySelector("#search input");

function addRow([places, cells, jobs, texts]) {
  const row = Object.assign(body.insertRow(), { tabIndex: 0 });
  row.dataset.places = places;
  [...cells, "", ...texts].forEach((textContent, column) => {
    const cell = Object.assign(row.insertCell(), { className: titles[column].className, textContent });
    if (column !== cells.length) cell.dataset.label = titles[column].textContent;
  });
  for (const [key, name] of jobs) {
    const entry = tagged("", "entry");
    entry.append(...(key ? [tagged(key, "id"), " "] : []), tagged(name, "name"));
    row.cells[cells.length].append(entry, " ");
  }
}

function showRows(count) {
  const isWanted = (text) => text.toLowerCase().includes(search.value.toLowerCase());
  // The last of the texts lists what a job waits for, and would match other jobs' names.
  const ownTexts = (texts) => (links.length ? texts.slice(0, -1) : texts);
  const matches = rows.filter(([, , jobs, texts]) => [...jobs.flat(), ...ownTexts(texts)].some(isWanted));
  body.replaceChildren();
  matches.slice(0, count).forEach(addRow);
  const [shown, all] = [body.rows.length, matches.length].map((n) => n.toLocaleString("en"));
  more.hidden = false;
  more.firstElementChild.textContent = `Showing ${shown} of ${all} rows.`;
  more.lastElementChild.hidden = shown === all;
}

search.addEventListener("input", () => showRows(batch));
more.lastElementChild.addEventListener("click", () => showRows(2 * body.rows.length));
