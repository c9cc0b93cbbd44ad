"use strict";
// Data reaches the page through textContent only, never as markup.
const data = JSON.parse(document.getElementById("series-data").textContent);
const ROWS_AT_FIRST = data.values.length <= 100 ? 100 : 30;
const MORE_ROWS = 200, MOST_ROWS_PRINTED = 500;
const state = { rows: [], shown: ROWS_AT_FIRST, column: null, direction: 1 };
const byId = (id) => document.getElementById(id);
const cellText = (row, column) => data.columns[column].texts[data.columns[column].rows[row]];
const folded = (text) => text.normalize("NFKC").toLowerCase().replace(/[\s_,()]+/g, " ");
let searchTexts;

function add(parent, tag, text = "", className = "") {
  const element = parent.appendChild(document.createElement(tag));
  element.textContent = text;
  if (className) element.className = className;
  return element;
}

function matchingRows() {
  const rows = data.values.map((_, row) => row);
  const words = folded(byId("search").value).split(" ").filter(Boolean);
  if (!words.length) return rows;
  const textColumns = data.numeric.flatMap((numeric, column) => (numeric ? [] : [column]));
  searchTexts = searchTexts || rows.map((row) => folded(` ${textColumns.map((c) => cellText(row, c))} `));
  // A finished word is matched whole where it can be, so that "with major" leaves out "without".
  const isWhole = (word, i) => i < words.length - 1 && searchTexts.some((text) => text.includes(` ${word} `));
  const patterns = words.map((word, i) => (isWhole(word, i) ? ` ${word} ` : word));
  return rows.filter((row) => patterns.every((pattern) => searchTexts[row].includes(pattern)));
}

// Blanks stay last in both directions.
function sortRows(rows) {
  const { texts, rows: codes } = data.columns[state.column];
  const collator = new Intl.Collator(document.documentElement.lang, { numeric: true });
  const numbers = texts.map((text) => Number(text.replace(/,/g, "")));
  const compare = data.numeric[state.column]
    ? (a, b) => numbers[a] - numbers[b]
    : (a, b) => collator.compare(texts[a], texts[b]);
  const blank = (row) => (texts[codes[row]] === "" ? 1 : 0);
  rows.sort((a, b) => blank(a) - blank(b) || state.direction * compare(codes[a], codes[b]));
}

function refresh() {
  state.rows = matchingRows();
  if (state.column !== null) sortRows(state.rows);
  state.shown = ROWS_AT_FIRST;
  draw(state.shown);
}

function draw(most) {
  const body = byId("series").tBodies[0], rows = state.rows.slice(0, most);
  body.textContent = "";
  for (const row of rows) drawRow(add(body, "tr"), row);
  const count = data.words.count
    .replace("{shown}", rows.length.toLocaleString("en"))
    .replace("{found}", state.rows.length.toLocaleString("en"));
  byId("count").textContent = rows.length ? count : data.words.none;
  byId("more").hidden = rows.length === state.rows.length;
}

function drawRow(line, row) {
  const button = add(add(line, "td", "", "w"), "button", cellText(row, 0));
  button.setAttribute("aria-expanded", false);
  button.onclick = () => toggleValues(button, line, row);
  for (const column of shownColumns().slice(1)) {
    const text = cellText(row, column);
    const tone = data.tones.hasOwnProperty(text) ? data.tones[text] : "";
    add(line, "td", text, data.numeric[column] ? "n" : column === 1 ? "w" : tone);
  }
}

function shownColumns() {
  return data.columns.flatMap(({ texts }, column) => (texts.some(Boolean) ? [column] : []));
}

function toggleValues(button, line, row) {
  const wasOpen = button.getAttribute("aria-expanded") === "true";
  button.setAttribute("aria-expanded", !wasOpen);
  if (wasOpen) return line.nextSibling.remove();
  const below = line.parentNode.insertBefore(document.createElement("tr"), line.nextSibling);
  const cell = add(below, "td", "", "detail"), values = data.values[row];
  cell.colSpan = line.cells.length;
  if (!values) add(cell, "p", data.words.elsewhere);
  const list = add(cell, "ul");
  for (let i = 0; i < values.length; i += 4) {
    const item = add(list, "li");
    add(item, "span", values[i]);
    add(item, "b", values[i + 1]);
    add(item, "span", data.files[values[i + 2]] + values[i + 3]);
  }
  if (data.anchors[row]) add(cell, "a", data.words.charts).href = "#" + data.anchors[row];
}

function drawHeadings() {
  const line = add(byId("series").tHead, "tr");
  for (const column of shownColumns()) {
    const heading = add(line, "th", "", data.numeric[column] ? "n" : "");
    add(heading, "button", data.headings[column]);
    heading.onclick = () => {
      state.direction = state.column === column ? -state.direction : 1;
      state.column = column;
      for (const other of line.cells) other.removeAttribute("aria-sort");
      heading.setAttribute("aria-sort", state.direction > 0 ? "ascending" : "descending");
      refresh();
    };
  }
}

function startExplorer() {
  byId("explorer").hidden = false;
  byId("search").oninput = refresh;
  byId("more").onclick = () => draw((state.shown += MORE_ROWS));
  for (const link of document.querySelectorAll('a[href="#summary"][data-search]')) {
    link.onclick = () => {
      byId("search").value = link.dataset.search;
      refresh();
    };
  }
  addEventListener("beforeprint", () => draw(Math.max(state.shown, MOST_ROWS_PRINTED)));
  addEventListener("afterprint", () => draw(state.shown));
  drawHeadings();
  refresh();
}

// Paper cannot be clicked, so folded tables open for printing.
addEventListener("beforeprint", () => {
  const closed = [...document.querySelectorAll("details:not([open])")];
  for (const table of closed) table.open = true;
  addEventListener("afterprint", () => closed.forEach((table) => (table.open = false)), { once: true });
});
if (byId("explorer")) startExplorer();
