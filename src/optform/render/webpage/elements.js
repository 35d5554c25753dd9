// The data, and the only ways in which it enters the page: as text nodes and attribute values.

const data = JSON.parse(document.getElementById("data").textContent);
const place = { view: null, row: null };

const byId = (id) => document.getElementById(id);
const number = (count) => count.toLocaleString("en");
const counted = (count, noun, plural = `${noun}s`) => `${number(count)} ${count === 1 ? noun : plural}`;
const address = (view, row) => (row === null ? `#${view}` : `#${view}/${row}`);

function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children.flat().filter(Boolean));
  return element;
}

function html(tag, attributes, ...children) {
  return filled(document.createElement(tag), attributes, children);
}

function svg(tag, attributes, ...children) {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

function note(text) {
  return html("p", { class: "note" }, text);
}

function leftOut(count, noun) {
  return count > 0 && note(`Left out of this page: ${counted(count, noun)}.`);
}

function link(index, text = data.rows[index].name, view = place.view) {
  const kind = index === data.failing ? "failing" : "";
  return html("a", { href: address(view, index), class: kind }, text);
}

// A sum may break before a sign, but not between a coefficient and its variable.
function formula(text) {
  return html("span", { class: "formula" }, text.replace(/ (?![-+≤≥=] )/g, "\u00a0"));
}

// Blanks do not count, and `<=` finds `≤`.
function searchable(text) {
  return text.toLowerCase().replaceAll("<=", "≤").replaceAll(">=", "≥").replace(/\s/g, "");
}

const haystacks = new Map();
const NO_MATCH = 4;

// How well a row matches, the best first: by its name or number; as a branch on that very variable;
// with that variable in it; or anywhere in its text.
function rankOf(index, query) {
  const { name, text, rule } = data.rows[index];
  if (!haystacks.has(index)) {
    haystacks.set(index, { own: searchable(name), all: searchable(text), words: text.toLowerCase().split(" ") });
  }
  const { own, all, words } = haystacks.get(index);
  if (query === own || query === `#${index}`) return 0;
  if (/^#\d+$/.test(query)) return NO_MATCH;
  if (query === all || words.includes(query) || words.includes(`-${query}`)) return rule === "asm" ? 1 : 2;
  return own.includes(query) || all.includes(query) ? 3 : NO_MATCH;
}

function byRank(items, rank) {
  const ranked = items.map((item) => [rank(item), item]).filter(([found]) => found < NO_MATCH);
  return ranked.sort(([first], [second]) => first - second).map(([, item]) => item);
}

// Unlike `scrollIntoView`, this never moves the page, so the verdict stays in sight.
function scrollWithin(container, element) {
  const [outer, inner] = [container, element].map((each) => each.getBoundingClientRect());
  if (inner.top < outer.top || inner.bottom > outer.bottom) {
    container.scrollTop += inner.top - outer.top - Math.max(0, outer.height - inner.height) / 2;
  }
  if (inner.left < outer.left || inner.right > outer.right) {
    container.scrollLeft += inner.left - outer.left - Math.max(0, outer.width - inner.width) * 0.75;
  }
}
