// A table of thousands of rows shows some of them at a time, and can be searched.
const { batch, rows } = JSON.parse(document.getElementById("rows").textContent);
const body = document.querySelector("#jobs tbody");
const columns = [...document.querySelectorAll("#jobs th")].map((title) => title.className);
const more = document.getElementById("more");
const search = document.querySelector("#search input");

function addRow([places, cells, names, after]) {
  const row = Object.assign(body.insertRow(), { tabIndex: 0 });
  row.dataset.places = places;
  const contents = [...cells, "", after];
  columns.forEach((className, column) => {
    Object.assign(row.insertCell(), { className, textContent: contents[column] });
  });
  for (const name of names) row.cells[cells.length].append(tagged(name, "name"), " ");
}

function showRows(count) {
  const isWanted = (name) => name.toLowerCase().includes(search.value.toLowerCase());
  const matches = rows.filter(([, , names]) => names.some(isWanted));
  body.replaceChildren();
  matches.slice(0, count).forEach(addRow);
  const [shown, all] = [body.rows.length, matches.length].map((n) => n.toLocaleString("en"));
  more.firstElementChild.textContent = `Showing ${shown} of ${all} rows.`;
  more.lastElementChild.hidden = shown === all;
}

search.addEventListener("input", () => showRows(batch));
more.lastElementChild.addEventListener("click", () => showRows(2 * body.rows.length));
