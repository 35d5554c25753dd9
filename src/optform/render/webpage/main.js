// The address says what is shown, as in `#tree/42`. That makes deep links and the back button work.

const VIEWS = { tree: findNodes, steps: listSteps, model: listModel };
const search = byId("search");

function markRow() {
  const list = byId(place.view);
  list.querySelector("[aria-current]")?.removeAttribute("aria-current");
  const line = list.querySelector(`[data-row="${place.row}"]`);
  line?.setAttribute("aria-current", true);
  if (line) scrollWithin(list, line);
  return line;
}

function fillView() {
  const query = searchable(search.value);
  const count = VIEWS[place.view](query);
  byId("found").textContent = query ? counted(count, "match", "matches") : "";
  if (place.view === "tree") drawTree();
}

function follow() {
  const [, view, row] = /^#(tree|steps|model)(?:\/(\d+))?$/.exec(location.hash) ?? [null, data.view, data.focus];
  const changed = view !== place.view;
  Object.assign(place, { view, row: (row ?? null) === null ? null : Number(row) });
  for (const tab of document.querySelectorAll("nav a")) {
    const own = tab.dataset.view;
    filled(tab, { href: address(own, place.row), "aria-current": own === view ? "page" : false }, []);
    byId(own).hidden = own !== view;
  }
  if (changed) fillView();
  if (view === "tree") {
    const node = nodeOf(place.row);
    if (node) moveTo(node);
  } else if (!markRow() && place.row in data.rows && place.row < data.first === (view === "model")) {
    fillView();
    markRow();
  }
  // The link that was followed is about to go, and the keyboard's place must not go with it.
  const inStep = byId("step").contains(document.activeElement);
  showStep(place.row);
  if (inStep) byId("step").focus({ preventScroll: true });
  return changed;
}

function onAddress() {
  const changed = follow();
  // In a narrow window the step is above or below the view, and may be out of sight.
  const top = byId("step").getBoundingClientRect().top;
  if (changed || document.activeElement === search) return;
  if (top < 0 || top > innerHeight * 0.7) scrollBy(0, top - innerHeight * 0.4);
}

function onSearchKey(event) {
  if (event.key !== "Enter") return;
  if (place.view !== "tree") byId(place.view).querySelector(".rows a")?.click();
  else if (tree.matches.length) choose(nextMatch(event.shiftKey ? -1 : 1));
}

function start() {
  document.querySelector("main").hidden = false;
  plantTree();
  wireTree();
  search.onkeydown = onSearchKey;
  search.oninput = () => {
    fillView();
    if (place.view === "tree" && tree.matches.length) moveTo(tree.matches[0]);
  };
  addEventListener("keydown", (event) => {
    if (event.key !== "/" || event.target === search) return;
    event.preventDefault();
    search.focus();
    search.select();
  });
  addEventListener("hashchange", onAddress);
  follow();
}

if (data) start();
