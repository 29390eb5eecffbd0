// The Briefing page. The server draws its buttons; the figures are drawn here, from the browser's
// own store. Every word goes in as text, and every picture as an image.
window.Eurolens = window.Eurolens || {};
(function (E) {
  const byId = (id) => document.getElementById(id);
  const titleOf = (item) => item.title.trim() || item.snapshot.title;
  const rows = new Map(); // by figure: its element, and the snapshot that it shows
  let undo = null, working = false;

  function element(tag, props = {}, ...children) {
    const made = Object.assign(document.createElement(tag), props);
    made.append(...children);
    return made;
  }

  function say(text, problems = []) {
    const list = problems.map((problem) => element("li", {}, problem));
    const words = element("div", {}, text, ...(list.length ? [element("ul", {}, ...list)] : []));
    const notice = element("div", { className: list.length ? "notice problem" : "notice" }, words);
    if (undo && !working) notice.append(element("button", { className: "button", onclick: () => act("undo") }, "Undo"));
    byId("briefing-news")?.replaceChildren(...(text ? [notice] : []));
  }

  const edit = (id, change) =>
    E.briefing.change(({ items }) => {
      const place = items.findIndex((item) => item.id === id);
      if (place >= 0) change(items[place], place, items);
    });
  const failed = (error) => say("That did not work.", [error.message]);

  function field(item, name, label, lines) {
    const input = element("textarea", { name, rows: lines, maxLength: name === "note" ? 1200 : 400 });
    input.oninput = () => {
      const typed = input.value === item.snapshot[name] ? "" : input.value;
      edit(item.id, (kept) => (kept[name] = typed)).catch(failed);
    };
    input.onblur = show;
    return element("label", {}, label, input);
  }

  function preview({ is_table, svg, title, columns, rows }) {
    if (!is_table) return element("img", { alt: title, src: `data:image/svg+xml,${encodeURIComponent(svg)}` });
    const text = (cell) => (typeof cell === "number" && cell % 1 ? cell.toFixed(2) : String(cell ?? "–"));
    const row = (tag, cells) => element("tr", {}, ...cells.map((cell) => element(tag, {}, text(cell))));
    const table = element("table", {}, row("th", columns), ...rows.map((cells) => row("td", cells)));
    return element("div", { className: "table", tabIndex: 0, role: "group", ariaLabel: title }, table);
  }

  function figure(item) {
    const { snapshot } = item;
    const current = JSON.parse(byId("briefing-figures").dataset.fingerprints);
    const old = snapshot.runs.some((run) => current[run.model] !== run.fingerprint);
    const marks = [...snapshot.marks, ...(old ? ["The data has changed since"] : [])];
    const button = (text, action) =>
      element("button", { className: "link", name: action, onclick: () => act(action, item.id) }, text);
    const source = element("a", { className: "link", href: `./${encodeURIComponent(item.page)}?${item.query}` }, "Open its page");
    source.dataset.link = "";
    return element("li", { className: "card" },
      element("div", { className: "main" },
        element("p", { className: "unit" }, snapshot.unit, ...marks.map((mark) => element("span", { className: "badge" }, mark))),
        preview(snapshot),
        element("p", { className: "source" }, `${snapshot.footer} Made on ${snapshot.made}.`)),
      element("div", { className: "panel" },
        field(item, "title", "Title", 2), field(item, "message", "Message", 4), field(item, "note", "Note", 4),
        element("div", {}, button("Move up", "up"), button("Move down", "down"), button("Remove", "remove"), source)));
  }

  async function show() {
    const { title, items } = await E.briefing.read();
    const list = byId("briefing-figures");
    if (!list) return;
    const focused = document.activeElement;
    const fill = (input, text) => input !== focused && (input.value = text);
    const wanted = items.map((item, place) => {
      const stamp = JSON.stringify([item.snapshot, list.dataset.fingerprints]);
      if (rows.get(item.id)?.stamp !== stamp) rows.set(item.id, { stamp, row: figure(item) });
      const { row } = rows.get(item.id);
      for (const input of row.querySelectorAll("textarea")) fill(input, item[input.name] || item.snapshot[input.name] || "");
      row.querySelector("[name=up]").disabled = place === 0;
      row.querySelector("[name=down]").disabled = place === items.length - 1;
      return row;
    });
    if (wanted.length !== list.children.length || wanted.some((row, place) => row !== list.children[place])) {
      list.replaceChildren(...wanted);
      focused.focus();
    }
    if (!byId("briefing-title").firstChild) {
      const input = element("input", { placeholder: "Title of the briefing", ariaLabel: "Title of the briefing", maxLength: 200 });
      input.oninput = () => E.briefing.change((briefing) => (briefing.title = input.value)).catch(failed);
      byId("briefing-title").append(input);
    }
    fill(byId("briefing-title").firstChild, title);
    byId("briefing").dataset.figures = items.length;
  }

  // Make each figure in turn. One that fails is named, and the others go on.
  async function each(things, verb, nameOf, make) {
    const problems = [];
    for (const [place, thing] of things.entries()) {
      const progress = (detail = "") => say(`${verb} figure ${place + 1} of ${things.length}. ${detail}`);
      progress();
      await make(thing, progress).catch((error) => problems.push(`${nameOf(thing)}: ${error.message}`));
    }
    return problems;
  }

  const asFile = (briefing) => {
    const items = briefing.items.map(({ id, ...item }) => item);
    return new Blob([JSON.stringify({ ...briefing, items })], { type: "application/json" });
  };
  const fileName = ({ title }, kind) => `${title.replace(/[^\p{L}\p{N}]+/gu, " ").trim().slice(0, 80) || "Briefing"}.${kind}`;
  const pick = (accept) =>
    new Promise((resolve) => {
      const input = element("input", { type: "file", accept, onchange: () => resolve(input.files[0]), oncancel: () => resolve() });
      input.click();
    });
  const move = (id, by) => edit(id, (item, place, items) => items.splice(Math.max(place + by, 0), 0, ...items.splice(place, 1)));

  async function replace(next) {
    let before;
    await E.briefing.change((briefing) => {
      before = { ...briefing };
      Object.assign(briefing, next);
    });
    // Figures added since, in any tab, stay.
    const replacing = new Set(next.items.map((item) => item.id));
    undo = (briefing) => Object.assign(briefing, before, {
      items: [...before.items, ...briefing.items.filter((item) => !replacing.has(item.id))],
    });
  }

  async function send(kind, template) {
    const briefing = await E.briefing.read();
    const items = [], fields = template ? [["template", template]] : [];
    const problems = await each(briefing.items, "Drawing", titleOf, async (item) => {
      if (kind !== "xlsx" && !item.snapshot.is_table) {
        const canvas = await E.toCanvas(item.snapshot.svg).catch(() => Promise.reject(new Error("Its picture is damaged.")));
        if (kind === "pptx") fields.push([items.length, await E.toPng(canvas)]);
      }
      items.push(item);
    });
    fields.push(["briefing", asFile({ ...briefing, items })], ...problems.map((problem) => ["missing", problem]));
    E.save(await (await E.briefing.post(`export.${kind}`, fields)).blob(), fileName(briefing, kind));
    return [problems.length ? "The file is made, without these figures:" : "The file is made.", problems];
  }

  // Each gives what to tell the user.
  const actions = {
    up: (id) => move(id, -1).then(() => [""]),
    down: (id) => move(id, 1).then(() => [""]),
    pptx: () => send("pptx"),
    html: () => send("html"),
    xlsx: () => send("xlsx"),

    async template() {
      const template = await pick(".pptx,.potx");
      return template ? send("pptx", template) : [""];
    },

    async remove(id) {
      await edit(id, (item, place, items) => {
        items.splice(place, 1);
        undo = (briefing) => briefing.items.splice(place, 0, item);
      });
      return ["The figure is removed."];
    },

    async clear() {
      await replace({ title: "", items: [] });
      return ["The briefing is cleared."];
    },

    async undo(_, restore) {
      await E.briefing.change(restore);
      return [""];
    },

    async save() {
      const briefing = await E.briefing.read();
      E.save(asFile(briefing), fileName(briefing, "json"));
      return ["Saved. The file holds the figures as they are, and opens in any Eurolens."];
    },

    async open() {
      const file = await pick(".json");
      if (!file) return [""];
      await replace(await (await E.briefing.post("open", [["briefing", file]])).json());
      return [`Opened ${file.name}.`];
    },

    async refresh() {
      const { items } = await E.briefing.read();
      const problems = await each(items, "Refreshing", titleOf, async (item, progress) => {
        const snapshot = await E.briefing.capture(item, progress);
        await edit(item.id, (kept) => (kept.snapshot = snapshot));
      });
      undo = (briefing) => briefing.items.forEach((item) => (item.snapshot = (items.find(({ id }) => id === item.id) || item).snapshot));
      const typed = items.some((item) => item.title || item.message || item.note);
      const check = typed ? " What you typed is kept: check it against the new numbers." : "";
      return [`Refreshed.${check}${problems.length ? " These figures stay as they were:" : ""}`, problems];
    },

    async ready() {
      const asked = new URLSearchParams(JSON.parse(byId("briefing").dataset.ready));
      let reply;
      while ((reply = await E.request(`briefing/ready?${asked}`)).status === 202) {
        say(await reply.text());
        await new Promise((resolve) => setTimeout(resolve, 1000));
      }
      const { title, places } = await reply.json();
      await E.briefing.change((briefing) => (briefing.title ||= title));
      const problems = await each(Object.entries(places), "Making", ([name]) => name, async ([, place], progress) => {
        const snapshot = await E.briefing.capture(place, progress);
        await E.briefing.change(({ items }) => items.push({ ...place, title: "", message: "", note: "", snapshot }));
      });
      return [problems.length ? "The briefing is ready, without these figures:" : "The briefing is ready.", problems];
    },
  };

  async function act(action, id) {
    if (working) return;
    const restore = undo;
    working = true;
    const news = await actions[action](id, restore).catch((error) => ["That did not work.", [error.message]]);
    working = false;
    if (undo === restore) undo = null;
    say(...news);
  }

  document.addEventListener("click", ({ target }) => target.dataset.briefing && act(target.dataset.briefing));
  document.addEventListener("briefing-changed", () => byId("briefing") && show());

  let drawnIn = null;
  new MutationObserver(() => {
    const list = byId("briefing-figures");
    if (list && list !== drawnIn) show().catch(failed);
    drawnIn = list;
  }).observe(document.documentElement, { childList: true, subtree: true });
})(window.Eurolens);
