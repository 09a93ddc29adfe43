// Fits pictures to paper, and tables to paper and the window, so that no text is too small
// and no word is broken.
// Lengths are in points. The sheets are what both A4 and Letter leave inside the margins.
const SMALLEST_TYPE = 6.1;
const UPRIGHT = { width: 510, height: 620 };
const TURNED = { width: 705, height: 425 };
const MOST_SHEETS = 8;
// A longer word, such as an address, fits no column, and so may be broken.
const LONGEST_WORD = 30;
// A table has type of 9 pt on paper, and of 14.4 px on a screen.
const SCREEN_ZOOM = 1.6;

function svgOf(picture) {
  return picture.matches("svg") ? picture.outerHTML : atob(picture.getAttribute("src").split(",")[1]);
}

function fitToPaper(picture, frame) {
  const svg = svgOf(picture);
  const box = svg.match(/viewBox="\S+ \S+ (\S+) (\S+)"/);
  if (!box) return;
  const [width, height] = box.slice(1).map(Number);
  const sizes = [...svg.matchAll(/font-size="([\d.]+)"|style="[^"]*font(?:-size)?:[^;"]*?([\d.]+)px/g)];
  const least = SMALLEST_TYPE / sizes.reduce((size, found) => Math.min(size, found[1] ?? found[2]), 12);

  const sheet = [UPRIGHT, TURNED].find((sheet) => least * width <= sheet.width);
  if (!sheet || least * height > MOST_SHEETS * sheet.height) {
    frame.classList.add("too-large");
    const textContent = "This picture is too large to be read on paper. It is on the page itself.";
    frame.after(Object.assign(document.createElement("p"), { className: "on-paper", textContent }));
    return;
  }
  const scale = Math.max(least, Math.min(1, sheet.width / width, sheet.height / height));
  frame.style.setProperty("--printed", `${scale * width}pt`);
  const withHeading = frame.parentNode.matches("section") ? frame.parentNode : frame;
  withHeading.classList.toggle("turned", sheet === TURNED);
  if (scale * height > sheet.height + 1) {
    const sliced = Object.assign(document.createElement("div"), { className: "sliced" });
    sliced.append(...withHeading.childNodes);
    withHeading.append(sliced);
  }
}

// The width that each column needs in 9 pt type, if its cells wrap only between words.
function narrowest(table) {
  const pen = document.createElement("canvas").getContext("2d");
  pen.font = `bold 9px ${getComputedStyle(table).fontFamily}`;
  const PADDING = 10;
  const widths = [];
  for (const cell of table.querySelectorAll("th, td")) {
    const pieces = cell.matches(".words") ? cell.textContent.split(/\s/) : [cell.textContent];
    cell.classList.toggle("breakable", pieces.some((piece) => piece.length > LONGEST_WORD));
    const lengths = pieces.map((piece) => pen.measureText(piece.slice(0, LONGEST_WORD)).width + PADDING);
    widths[cell.cellIndex] = Math.max(widths[cell.cellIndex] ?? 0, ...lengths);
  }
  return widths;
}

// Stack the cells of all tables if one has no room. Their type is `zoom` times as large as 9 pt.
function fitTables(className, room, zoom = 1) {
  // The column of names needs more than its longest word, and much more if it has reasons.
  const spare = document.querySelector(".reason") ? 120 : 40;
  const tables = [...document.querySelectorAll(".cards")];
  const columns = tables.map(narrowest);
  const isTooWide = columns.some((widths) => zoom * widths.reduce((sum, width) => sum + width, spare) > room);
  tables.forEach((table, number) => {
    table.classList.toggle(className, isTooWide);
    for (const title of table.querySelectorAll("th")) {
      title.style.setProperty("--longest-word", `${SCREEN_ZOOM * columns[number][title.cellIndex]}px`);
    }
  });
}

for (const picture of document.querySelectorAll("figure img, #drawing svg")) {
  fitToPaper(picture, picture.closest("figure, #drawing"));
}
const fitToWindow = () => fitTables("crowded", document.querySelector("h1").clientWidth, SCREEN_ZOOM);
fitToWindow();
addEventListener("resize", fitToWindow);
addEventListener("beforeprint", () => fitTables("stacked", UPRIGHT.width));
