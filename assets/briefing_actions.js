// What the Briefing page's buttons do. Each action is on the briefing that was open when it was asked for.
window.Eurolens = window.Eurolens || {};
(function (E) {
  const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;
  const titleOf = (item) => item.title.trim() || item.snapshot.title;
  const fileName = ({ title }, kind) => `${title.replace(/[^\p{L}\p{N}]+/gu, " ").trim().slice(0, 80) || "Briefing"}.${kind}`;
  const change = (id, work) => E.briefings.change(id, work);
  const changeShelf = (work) => E.briefings.changeShelf(work);
  const pick = (accept) =>
    new Promise((resolve) => {
      const onchange = ({ target }) => resolve(target.files[0]);
      E.briefingFigure.element("input", { type: "file", accept, onchange, oncancel: () => resolve() }).click();
    });

  // Long actions take turns, so that an export waits for the figures. Stop ends them all.
  class Stopped extends Error {}
  let queue = Promise.resolve(), tasks = [];

  function inTurn(name, work) {
    const task = { name, text: `${name}.`, stopped: false };
    const report = () => E.briefingPage.progress(tasks.length ? [tasks[0].text, ...tasks.slice(1).map((next) => `Next: ${next.name.toLowerCase()}.`)].join(" ") : "");
    const progress = (text) => {
      if (task.stopped) throw new Stopped();
      task.text = text;
      report();
    };
    tasks.push(task);
    report();
    const done = queue.then(() => (progress(task.text), work(progress))).finally(() => {
      tasks = tasks.filter((each) => each !== task);
      report();
    });
    queue = done.catch(() => {});
    return done;
  }

  // Capture each figure in turn. `keep` gets its snapshot, or why there is none, and the others go on.
  async function captureEach(places, verb, progress, keep) {
    for (const [at, place] of places.entries()) {
      const report = (detail = "") => progress(`${verb} figure ${at + 1} of ${places.length}. ${detail}`);
      report();
      const made = await E.briefingServer.capture(place, report).then(
        (snapshot) => ({ snapshot }),
        (error) => (error instanceof Stopped ? Promise.reject(error) : { problem: error.message }),
      );
      await keep(place, made);
    }
  }

  // A ready-made briefing's `order` is its query, and `toMake` its figures to come, so a reload loses neither.
  const finish = (id) =>
    inTurn("Making the figures", async (progress) => {
      const { order } = await E.briefings.read(id);
      if (order) {
        const { title, places, ...rest } = await E.briefingServer.readyMade(order, (detail) => progress(`Choosing the figures. ${detail}`));
        const toMake = Object.entries(places).map(([name, place], rank) => ({ name, rank, place }));
        await change(id, (briefing) => briefing.order && Object.assign(briefing, rest, { title: briefing.title || title, toMake, order: "" }));
      }
      const { toMake } = await E.briefings.read(id);
      await captureEach(toMake.map(({ place, rank }) => ({ ...place, rank })), "Making", progress, (place, { snapshot, problem }) =>
        change(id, ({ items, toMake }) => {
          const at = toMake.findIndex(({ rank }) => rank === place.rank);
          if (at < 0) return; // another tab has made it
          if (problem) return (toMake[at].problem = problem);
          toMake.splice(at, 1);
          const later = items.findIndex(({ rank }) => rank > place.rank);
          items.splice(later < 0 ? items.length : later, 0, { title: "", message: "", note: "", ...place, snapshot });
        }));
      return { text: (await E.briefings.read(id)).items.length ? "The briefing is ready." : "" };
    });

  function wordsToCheck({ items }) {
    const titles = items.filter(E.briefingFigure.unchecked).map(titleOf);
    return titles.map((title) => `${title}: You have not checked your words since its numbers moved.`);
  }

  const exportAs = (kind) => (id) =>
    inTurn("Making the file", async () => {
      const briefing = await E.briefings.read(id);
      const notes = await E.briefingServer.exportAs(kind, briefing, fileName(briefing, kind));
      return { text: "The file is made.", problems: [...wordsToCheck(briefing), ...notes] };
    });

  // Change one figure, or without a target all of them.
  const edit = (id, target, work) =>
    change(id, (briefing) => briefing.items.filter((item) => !target || item.id === target).forEach((item) => work(item, briefing)));
  const move = (by) => (id, target) =>
    edit(id, target, (item, { items }) => items.splice(Math.max(items.indexOf(item) + by, 0), 0, ...items.splice(items.indexOf(item), 1)));

  const chooseFile = (name, accept) => async () => {
    const file = await pick(accept);
    if (file) await E.briefings.setHouseStyle({ [name]: { name: file.name, content: await file.arrayBuffer() } });
  };

  // Each takes the briefing's id and its button's target, and may give what to tell the user.
  const actions = {
    up: move(-1),
    down: move(1),
    pptx: exportAs("pptx"),
    docx: exportAs("docx"),
    xlsx: exportAs("xlsx"),
    html: exportAs("html"),
    template: chooseFile("template", ".pptx,.potx"),
    style: chooseFile("style", ".toml"),
    forget: (id, name) => E.briefings.setHouseStyle({ [name]: null }).then(() => {}),
    finish,
    abandon: (id) => change(id, (briefing) => void Object.assign(briefing, { order: "", toMake: [] })),
    stop: () => tasks.forEach((task) => (task.stopped = true)),
    start: () => changeShelf((shelf) => void shelf.add({})),
    show: (id, target) => changeShelf((shelf) => shelf.show(target)),
    ready: async (id, order) => finish(await changeShelf((shelf) => shelf.add({ order }))),

    async clear(id) {
      await changeShelf((shelf) => shelf.clear(id));
      return { text: "The briefing is cleared. It is kept at the foot of the page.", undo: ["show", id] };
    },

    async erase(id, target) {
      if (!confirm("Delete this for good? It cannot be brought back.")) return;
      const isFigure = await change(id, (briefing) => briefing.removed.length > (briefing.removed = briefing.removed.filter(({ item }) => item.id !== target)).length);
      if (!isFigure) await changeShelf((shelf) => shelf.entry(target).cleared && shelf.erase(target));
    },

    async remove(id, target) {
      await edit(id, target, (item, { items, removed }) => {
        removed.unshift({ at: items.indexOf(item), item });
        items.splice(removed[0].at, 1);
      });
      return { text: "The figure is removed.", undo: ["restore", target] };
    },

    restore: (id, target) =>
      change(id, (briefing) => {
        for (const { at, item } of briefing.removed) if (item.id === target) briefing.items.splice(at, 0, item);
        briefing.removed = briefing.removed.filter(({ item }) => item.id !== target);
      }),

    save: (id) =>
      inTurn("Saving", async () => {
        const briefing = await E.briefings.read(id);
        E.save(E.briefings.asFile(briefing), fileName(briefing, "json"));
        return { text: "Saved. The file holds the figures as they are, and opens in this Eurolens and any later one.", problems: wordsToCheck(briefing) };
      }),

    async open() {
      const file = await pick(".json");
      if (!file) return;
      const opened = await E.briefingServer.check(file);
      await changeShelf((shelf) => shelf.add(opened));
      return { text: `Opened ${file.name}. Your other briefings are still in the list.` };
    },

    // `previous` is the figure as last accepted, so that a second refresh cannot hide what the first one moved.
    refresh: (id) =>
      inTurn("Refreshing", async (progress) => {
        const problems = [];
        await captureEach((await E.briefings.read(id)).items, "Refreshing", progress, (item, { snapshot, problem }) => {
          if (problem) return problems.push(`${titleOf(item)}: ${problem}`);
          return edit(id, item.id, (kept) => Object.assign(kept, { previous: kept.previous || kept.snapshot, snapshot, revision: E.briefings.newId() }));
        });
        return { text: problems.length ? `${counted(problems.length, "figure")} could not be refreshed:` : "Refreshed.", problems };
      }),

    accept: (id, target) => edit(id, target, (item) => delete item.previous),
    revert: (id, target) =>
      edit(id, target, (item) => Object.assign(item, { snapshot: item.previous || item.snapshot, previous: undefined, revision: E.briefings.newId() })),
  };

  async function act(action, id, target) {
    const { say, failed } = E.briefingPage;
    say({});
    try {
      const news = await actions[action](id, target);
      if (news?.text) say(news);
    } catch (error) {
      error instanceof Stopped ? say({ text: "Stopped." }) : failed(error);
    }
  }

  E.briefingActions = { act, counted, titleOf };

  // "Make a briefing" on another page is a link to this one, which starts it on the way.
  document.addEventListener("click", (event) => {
    const link = event.target.closest("a#make-briefing");
    if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
    const query = new URLSearchParams(link.search), past = new URLSearchParams(E.onScreen.search).get("as_of");
    if (past) query.set("as_of", past);
    act("ready", undefined, query.toString() || "geo=EA");
  });
})(window.Eurolens);
