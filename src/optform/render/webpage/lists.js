// The list of steps and the model. Each returns how many rows match the search.

const PAGE_LENGTH = 200;

// Only a stretch is laid out at a time, starting near the chosen row.
function rowTable(indices, view) {
  const line = (index) => {
    const { rule, name, text } = data.rows[index];
    return html("li", { "data-row": index },
      html("span", { class: "index" }, String(index)),
      html("span", {}, link(index, name, view), " ", rule && html("code", {}, rule)),
      formula(text));
  };
  let start = Math.max(0, indices.indexOf(place.row) - PAGE_LENGTH / 2);
  let end = start + PAGE_LENGTH;
  const list = html("ul", { class: "rows" }, indices.slice(start, end).map(line));
  const earlier = html("button", {}, "Show earlier rows");
  const later = html("button", {}, "Show later rows");
  const update = () => {
    earlier.hidden = start <= 0;
    later.hidden = end >= indices.length;
  };
  earlier.onclick = () => {
    list.prepend(...indices.slice(Math.max(0, start - PAGE_LENGTH), start).map(line));
    start -= PAGE_LENGTH;
    update();
  };
  later.onclick = () => {
    list.append(...indices.slice(end, (end += PAGE_LENGTH)).map(line));
    update();
  };
  update();
  return html("div", {}, earlier, list, later);
}

function matchingRows(wanted, query) {
  const rows = Object.keys(data.rows).map(Number).filter(wanted);
  return query ? rows.filter((index) => rowMatches(index, query)) : rows;
}

function listSteps(query) {
  const rows = matchingRows((index) => index >= data.first, query);
  const rules = Object.entries(data.ruleCounts).map(([rule, count]) => `${number(count)} ${rule}`);
  const summary = counted(data.end - data.first, "derivation") + (rules.length ? `: ${rules.join(", ")}` : "");
  byId("steps").replaceChildren(note(summary), rowTable(rows, "steps"));
  return rows.length;
}

function chips(texts) {
  return html("ul", { class: "chips" }, texts.map((text) => html("li", {}, text)));
}

function solutionBlock({ name, faulty, value, values, valueCount }, position) {
  const block = html("details", {},
    html("summary", {}, html("b", {}, name), ` has the objective value ${value} `,
      faulty && html("span", { class: "badge invalid" }, "not feasible")),
    chips(values),
    leftOut(valueCount - values.length, "value") || note(`Every ${valueCount ? "other " : ""}variable is 0.`));
  block.open = position === 0;
  return block;
}

function listModel(query) {
  const { maximize, objective, solutions, variables, variableCount, integerCount } = data.model;
  const rows = matchingRows((index) => index < data.first, query);
  const heading = (text) => html("h3", {}, text);
  const kind = (integer, title, count) => {
    const names = variables.filter(([name, whole]) => whole === integer && searchable(name).includes(query));
    return names.length ? [heading(counted(count, `${title} variable`)), chips(names.map(([name]) => name))] : [];
  };
  const program = [
    heading(maximize ? "Maximize" : "Minimize"),
    html("p", { class: "statement" }, formula(objective)),
    heading(`Subject to ${counted(data.first, "constraint")}`),
    rowTable(rows, "model"),
    ...kind(true, "integer", integerCount),
    ...kind(false, "continuous", variableCount - integerCount),
  ];
  const points = solutions.length ? [heading("Solutions"), ...solutions.map(solutionBlock)] : [];
  byId("model").replaceChildren(...(solutions[0]?.faulty ? [...points, ...program] : [...program, ...points]));
  return rows.length;
}
