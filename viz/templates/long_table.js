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

const folded = (text) => text.normalize().toLowerCase().trim().replace(/\s+/g, " ");

function showRows(count) {
  const wanted = folded(search.value);
  const matches = rows.filter(([, ...shown]) => folded(shown.flat(2).join(" ")).includes(wanted));
  body.replaceChildren();
  matches.slice(0, count).forEach(addRow);
  highlight(held, true);
  const [shown, all] = [body.rows.length, matches.length].map((n) => n.toLocaleString("en"));
  more.hidden = false;
  more.firstElementChild.textContent = `Showing ${shown} of ${all} rows.`;
  more.lastElementChild.hidden = shown === all;
}

search.addEventListener("input", () => showRows(batch));
// After Back, a browser fills the box in again, with no event, and some only after `pageshow`.
addEventListener("pageshow", () => setTimeout(() => search.value && showRows(batch)));
more.lastElementChild.addEventListener("click", () => showRows(2 * body.rows.length));
