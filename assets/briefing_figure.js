// One figure on the Briefing page: its picture, its words, and after a refresh its before and after.
// Every word goes in as text, and every picture as an image.
window.Eurolens = window.Eurolens || {};
(function (E) {
  const FIELDS = { title: ["Title", 2], message: ["Message", 4], note: ["Note", 4] };
  const same = (a, b) => JSON.stringify(a) === JSON.stringify(b);

  function element(tag, { dataset, ...props } = {}, ...children) {
    const made = Object.assign(document.createElement(tag), props);
    Object.assign(made.dataset, dataset);
    made.append(...children.filter(Boolean));
    return made;
  }

  // A button that assets/briefing_page.js acts on.
  const button = (text, briefing, target = "", className = "link") => element("button", { className, dataset: { briefing, target } }, text);

  // Whether the last refresh altered anything that a reader sees; and whether it moved a number or a caveat.
  const numbersOf = ({ rows, marks, findings = [] }) => [rows, marks, findings.map(({ period, value, standing }) => [period, value, standing])];
  const moved = ({ previous, snapshot }) => Boolean(previous) && !same(numbersOf(previous), numbersOf(snapshot));
  const changed = (item) => moved(item) || (Boolean(item.previous) && ["title", "message"].some((name) => item.previous[name] !== item.snapshot[name]));
  const unchecked = (item) => moved(item) && Object.keys(FIELDS).some((name) => item[name]?.trim());

  // The figures in a text, such as "1.5" and "49%", but for those that say how long ago something was.
  const figuresIn = (text) => text.replace(/(?<=\d),(?=\d{3}\b)|\d+ \w+ ago/g, "").match(/\b\d+(?:[.,]\d+)?%?/g) || [];
  const valueOf = (figure) => parseFloat(figure.replace(",", "."));

  // Whether a typed figure is one that the snapshot's sentence or findings give, at the precision typed.
  function gives({ message, findings = [] }, figure) {
    const decimals = figure.match(/[.,](\d+)/)?.[1].length || 0;
    const given = [...figuresIn(message).map(valueOf), ...findings.filter(({ quoted }) => quoted).map(({ value }) => value)];
    return given.some((value) => value !== null && Math.abs(Math.abs(value) - valueOf(figure)) <= 0.5 * 10 ** -decimals);
  }

  function warning(item, name) {
    if (!moved(item) || !item[name]?.trim()) return "";
    const gone = [...new Set(figuresIn(item[name]))].filter((figure) => gives(item.previous, figure) && !gives(item.snapshot, figure));
    if (!gone.length) return "Check this: the numbers have moved since you wrote it.";
    return `Check this: the figure no longer says ${new Intl.ListFormat("en-GB", { type: "disjunction" }).format(gone)}.`;
  }

  function cellText(cell) {
    if (typeof cell !== "number") return String(cell ?? "–");
    return String(Number(Math.abs(cell) < 1 ? cell.toPrecision(2) : cell.toFixed(2))).replace("-", "−");
  }

  // A table shows its words if the server gave them, and its plain cells if it came from a file.
  function table(snapshot, earlier) {
    const cellsOf = (each) => (snapshot.worded && (!earlier || earlier.worded) ? each.worded : each);
    const { columns, rows } = cellsOf(snapshot);
    const isNew = (cells, at) => {
      if (!earlier?.is_table) return false;
      const old = cellsOf(earlier), place = old.columns.indexOf(columns[at]);
      return !old.rows.some((row) => row[0] === cells[0] && cellText(row[place]) === cellText(cells[at]));
    };
    const sides = columns.map((_, at) => (rows.every((cells) => /^[+−]?[\d.,]*%?$|^–$/.test(cellText(cells[at]))) ? "number" : ""));
    const cell = (cells, at) => (isNew(cells, at) ? element("mark", {}, cellText(cells[at])) : cellText(cells[at]));
    return element("div", { className: "table", tabIndex: 0, role: "group", ariaLabel: snapshot.title },
      element("table", {},
        element("tr", {}, ...columns.map((heading, at) => element("th", { className: sides[at] }, heading))),
        ...rows.map((cells) => element("tr", {}, ...cells.map((_, at) => element("td", { className: sides[at] }, cell(cells, at)))))));
  }

  const image = ({ title, svg }) => element("img", { alt: title, src: `data:image/svg+xml,${encodeURIComponent(svg.toWellFormed?.() ?? svg)}` });

  function view(snapshot, badges, side, earlier) {
    const made = new Date(snapshot.made).toLocaleDateString("en-GB", { dateStyle: "long", timeZone: "UTC" });
    return element("div", { className: side?.toLowerCase() || "" },
      side && element("h2", {}, side),
      side && element("p", { className: "message" }, snapshot.message),
      element("p", { className: "unit" }, snapshot.unit, ...[...snapshot.marks, ...badges].map((text) => element("span", { className: "badge" }, text))),
      snapshot.is_table ? table(snapshot, earlier) : image(snapshot),
      element("p", { className: "source" }, `${snapshot.footer} Made on ${made}.`));
  }

  function views(item, fingerprints) {
    const { snapshot, previous } = item;
    const dated = new URLSearchParams(item.query).has("as_of");
    const outdated = !dated && snapshot.runs.some((run) => fingerprints[run.model] !== run.fingerprint);
    const badges = outdated ? ["The data has changed since"] : [];
    if (!changed(item)) return [view(snapshot, previous ? [...badges, "Unchanged by the refresh"] : badges)];
    return [
      element("div", { className: "compared" }, view(previous, [], "Before"), view(snapshot, badges, "After", previous)),
      element("div", { className: "verdict" },
        button("Accept the new figure", "accept", item.id, "button primary"),
        button("Keep the earlier one", "revert", item.id, "button")),
    ];
  }

  // The figure's element, and the function that brings it up to date. Its fields are never rebuilt, as one may be in use.
  function create(briefingId, { id, page, query }, failed) {
    const store = (update) =>
      E.briefings.change(briefingId, ({ items, removed }) => {
        const item = [...items, ...removed.map((each) => each.item)].find((each) => each.id === id);
        if (!item) throw new Error("This figure has been deleted in another tab.");
        update(item);
      });
    const fields = Object.entries(FIELDS).map(([name, [label, rows]]) => {
      const input = element("textarea", { name, rows }), flag = element("strong", { className: "flag" });
      const show = E.typedField(input, (update) => store((item) => update(item, item.snapshot[name] || "")), failed);
      return { name, show, flag, label: element("label", {}, label, input, flag) };
    });
    const summary = element("input", { type: "checkbox", onchange: () => store((item) => (item.summary = summary.checked)).catch(failed) });
    const [up, down] = [button("Move up", "up", id), button("Move down", "down", id)];
    const source = element("a", { className: "link", href: `./${encodeURIComponent(page)}?${query}`, dataset: { link: "" } }, "Open its page");
    const main = element("div", { className: "main" });
    const row = element("li", { className: "card" }, main,
      element("div", { className: "panel" },
        ...fields.map((field) => field.label),
        element("label", {}, summary, " Among the main findings"),
        element("div", {}, up, down, button("Remove", "remove", id), source)));
    let drawn = null;

    function update(item, { first, last, fingerprints }) {
      const stamp = JSON.stringify([item.revision, Boolean(item.previous), fingerprints]);
      if (stamp !== drawn) main.replaceChildren(...views(item, fingerprints));
      drawn = stamp;
      row.classList.toggle("refreshed", changed(item));
      for (const { name, show, flag } of fields) {
        show(item[name], item.snapshot[name]);
        flag.textContent = warning(item, name);
      }
      summary.checked = Boolean(item.summary);
      [up.disabled, down.disabled] = [first, last];
    }
    return { row, update };
  }

  E.briefingFigure = { create, changed, unchecked, element, button };
})(window.Eurolens);
