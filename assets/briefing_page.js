// The Briefing page. The server draws its buttons; the rest is drawn here, from the browser's own store.
window.Eurolens = window.Eurolens || {};
(function (E) {
  const { element, button, changed, unchecked } = E.briefingFigure;
  const { act, counted, titleOf } = E.briefingActions;
  const byId = (id) => document.getElementById(id);
  const list = (lines) => lines.length > 0 && element("ul", {}, ...lines.map((line) => element("li", {}, line)));
  const notice = (kind, words, ...buttons) =>
    element("div", { className: `notice ${kind}` }, element("div", {}, ...words), element("div", { className: "buttons" }, ...buttons));

  let shown = null; // the briefing on screen: its id, its figures' elements, and its title's field
  let news = {}, progress = "";

  // Redrawing what has not changed would take the focus, or a button from under the pointer.
  function fill(id, ...children) {
    const wanted = element("div", {}, ...children), place = byId(id);
    if (place && place.innerHTML !== wanted.innerHTML) place.replaceChildren(...wanted.childNodes);
  }

  function drawNews() {
    const { text, problems = [], undo } = news;
    fill("briefing-news", text && notice(problems.length ? "problem" : "", [text, list(problems)], undo && button("Undo", ...undo, "button")));
    if (!byId("briefing-progress")) return;
    byId("briefing").classList.toggle("working", Boolean(progress));
    byId("briefing-progress").textContent = progress;
  }

  function say(latest) {
    news = latest;
    drawNews();
  }
  const failed = (error) => say({ text: "That did not work.", problems: [error.message] });

  function describe({ title, figures, changed: time }) {
    const when = new Date(time).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "short" });
    const name = title.trim() || "Untitled";
    return `${name.length > 60 ? `${name.slice(0, 60)}…` : name} (${counted(figures, "figure")}, ${when})`;
  }

  function drawShelf(entries, { id, removed }) {
    const options = entries.filter((entry) => !entry.cleared).map((entry) => element("option", { value: entry.id }, describe(entry)));
    fill("briefing-choice", ...options);
    byId("briefing-choice").value = id;
    const line = (text, ...buttons) => element("li", {}, text, " ", ...buttons);
    const lines = [
      ...removed.map(({ item }) => line(`Figure: ${titleOf(item)}`, button("Put back", "restore", item.id), button("Delete for good", "erase", item.id))),
      ...entries.filter((entry) => entry.cleared).map((entry) => line(describe(entry), button("Bring back", "show", entry.id), button("Delete for good", "erase", entry.id))),
    ];
    fill("briefing-cleared", ...lines);
    byId("briefing-cleared").parentElement.hidden = !lines.length;
  }

  function drawHouseStyle(house) {
    for (const name of ["template", "style"]) {
      fill(`briefing-${name}`, house[name]?.name || "None", house[name] && button("Remove", "forget", name));
    }
    fill("briefing-house", [house.template?.name, house.style?.name, house.pictures && "pictures"].filter(Boolean).join(", ") || "Eurolens's own");
    byId("briefing-pictures").ariaPressed = Boolean(house.pictures);
  }

  function unfinished({ order, toMake }) {
    if (!order && !toMake.length) return null;
    const problems = toMake.filter(({ problem }) => problem).map(({ name, problem }) => `${name}: ${problem}`);
    const text = order ? "Its ready-made figures have not been made." : `It lacks ${counted(toMake.length, "ready-made figure")}.`;
    const buttons = [button(problems.length ? "Try again" : "Carry on", "finish", "", "button"), button("Do without", "abandon", "", "button")];
    return notice("problem unfinished", [text, list(problems)], ...buttons);
  }

  function review({ items }) {
    if (!items.some((item) => item.previous)) return null;
    const [moved, doubted] = [changed, unchecked].map((test) => items.filter(test).length);
    const words = [`The refresh changed ${moved || "none"} of ${counted(items.length, "figure")}.`];
    if (doubted) words.push(` Check the words that you typed on ${doubted === 1 ? "one" : doubted} of them: they are marked.`);
    return notice(doubted ? "problem" : "", words, button("Accept all", "accept", "", "button"), button("Undo the refresh", "revert", "", "button"));
  }

  function begin(id) {
    const input = element("input", { name: "title", placeholder: "Title of the briefing", ariaLabel: "Title of the briefing" });
    const store = (update) => E.briefings.change(id, (briefing) => update(briefing, ""));
    return { id, figures: new Map(), input, showTitle: E.typedField(input, store, failed) };
  }

  function drawFigures({ id, items }) {
    const place = byId("briefing-figures"), focused = document.activeElement;
    const fingerprints = JSON.parse(place.dataset.fingerprints);
    const rows = items.map((item, at) => {
      if (!shown.figures.has(item.id)) shown.figures.set(item.id, E.briefingFigure.create(id, item, failed));
      const { row, update } = shown.figures.get(item.id);
      update(item, { first: at === 0, last: at === items.length - 1, fingerprints });
      return row;
    });
    for (const row of [...place.children]) if (!rows.includes(row)) row.remove();
    for (const [at, row] of rows.entries()) if (place.children[at] !== row) place.insertBefore(row, place.children[at] || null);
    if (focused !== document.activeElement) focused.focus();
  }

  async function draw() {
    if (!byId("briefing")) return;
    const { entries, briefing, house } = await E.briefings.everything();
    if (!byId("briefing")) return;
    if (shown?.id !== briefing.id) shown = begin(briefing.id);
    if (!shown.input.isConnected) byId("briefing-title").replaceChildren(shown.input);
    shown.showTitle(briefing.title);
    drawShelf(entries, briefing);
    drawHouseStyle(house);
    fill("briefing-state", unfinished(briefing), review(briefing));
    fill("briefing-remarks", list(briefing.remarks || []));
    drawFigures(briefing);
    drawNews();
    byId("briefing").dataset.figures = briefing.items.length;
    byId("briefing").classList.toggle("blank", entries.find((entry) => entry.id === briefing.id).blank);
  }
  const redraw = () => draw().catch(failed);

  E.briefingPage = {
    say,
    failed,
    progress(text) {
      progress = text;
      drawNews();
    },
  };

  document.addEventListener("click", ({ target }) => {
    if (target.dataset.briefing) act(target.dataset.briefing, shown?.id, target.dataset.target);
    if (target.id === "briefing-pictures") E.briefings.setHouseStyle({ pictures: target.ariaPressed !== "true" }).catch(failed);
  });
  document.addEventListener("change", ({ target }) => target.id === "briefing-choice" && act("show", shown.id, target.value));
  document.addEventListener("focusout", ({ target }) => target.matches("#briefing textarea") && redraw());
  document.addEventListener("briefing-changed", redraw);

  let drawnIn = null;
  new MutationObserver(() => {
    const place = byId("briefing-figures");
    if (place && place !== drawnIn) redraw();
    if (drawnIn && !place) news = {};
    drawnIn = place;
  }).observe(document.documentElement, { childList: true, subtree: true });
})(window.Eurolens);
