// The briefing lives in this browser alone, in IndexedDB: a few maps would overfill localStorage.
// Its form is that of a saved file (dashboard/briefing/document.py), plus an id for each figure.
window.Eurolens = window.Eurolens || {};
(function (E) {
  const MOST_FIGURES = 100;
  const otherTabs = new BroadcastChannel("eurolens-briefing");
  const announce = () => document.dispatchEvent(new Event("briefing-changed"));
  otherTabs.onmessage = announce;

  const database = new Promise((resolve, reject) => {
    const opening = indexedDB.open("eurolens", 1);
    opening.onupgradeneeded = () => opening.result.createObjectStore("briefings");
    opening.onsuccess = () => resolve(opening.result);
    opening.onerror = () => reject(new Error("This browser does not let Eurolens keep a briefing."));
  });

  // Reading and writing are one transaction, so that two tabs never lose each other's changes.
  async function transact(change) {
    const transaction = (await database).transaction("briefings", change ? "readwrite" : "readonly");
    const store = transaction.objectStore("briefings");
    return new Promise((resolve, reject) => {
      let briefing, refusal;
      store.get("current").onsuccess = ({ target }) => {
        briefing = target.result || { format: "eurolens-briefing", version: 1, title: "", items: [] };
        if (!change) return;
        change(briefing);
        for (const item of briefing.items) item.id ||= crypto.getRandomValues(new Uint32Array(2)).join("-");
        if (briefing.items.length <= MOST_FIGURES) return store.put(briefing, "current");
        refusal = `A briefing holds at most ${MOST_FIGURES} figures.`;
        transaction.abort();
      };
      transaction.oncomplete = () => resolve(briefing);
      transaction.onabort = () =>
        reject(new Error(refusal || `The browser could not keep the change (${transaction.error?.message}).`));
    });
  }

  async function post(path, fields) {
    const body = new FormData();
    for (const [name, value] of fields) body.append(name, value);
    return E.request(`briefing/${path}`, { method: "POST", body });
  }

  E.briefing = {
    post,
    read: () => transact(),

    async change(change) {
      const briefing = await transact(change);
      otherTabs.postMessage(null);
      announce();
      return briefing;
    },

    // A chart as it is today. While its model is being estimated, `waiting` hears how far that is.
    async capture({ page, card, query, shown = "" }, waiting = () => {}) {
      for (;;) {
        const reply = await post("figure", Object.entries({ page, card, query, shown }));
        if (reply.status !== 202) {
          const { snapshot, drawing } = await reply.json();
          return { ...snapshot, svg: drawing ? await E.toSvg(drawing) : "" };
        }
        waiting(await reply.text());
        await new Promise((resolve) => setTimeout(resolve, 1000));
      }
    },
  };

  async function count() {
    const { length } = (await transact()).items;
    document.documentElement.style.setProperty("--figures", length ? `"${length}"` : "none");
  }
  document.addEventListener("briefing-changed", count);
  count().catch(() => {}); // adding a figure will say why

  document.addEventListener("click", async ({ target }) => {
    if (!("keep" in target.dataset) || target.dataset.state) return;
    const { page, search: query, shown } = E.onScreen;
    const place = { page, card: target.closest("[data-card]").dataset.card, query };
    target.dataset.state = "adding";
    try {
      const snapshot = await E.briefing.capture({ ...place, shown });
      await E.briefing.change(({ items }) => items.push({ ...place, title: "", message: "", note: "", snapshot }));
      target.dataset.state = "added";
      E.trouble(null);
    } catch (error) {
      E.trouble(`The chart could not be added. ${error.message}`);
    }
    setTimeout(() => delete target.dataset.state, 1200);
  });
})(window.Eurolens);
