// Briefings live in this browser alone, in IndexedDB: a few maps would overfill localStorage.
//
//   "shelf"        { open, entries: [{ id, title, figures, changed, cleared }] }
//   "briefing ID"  as a saved file (dashboard/briefing/document.py), plus the keys that `asFile` strips
//   "house style"  { template, style, pictures }
//   "current"      the one briefing of format 1, which is moved onto the shelf when it is met
window.Eurolens = window.Eurolens || {};
(function (E) {
  const MOST_FIGURES = 100;
  const newId = () => crypto.getRandomValues(new Uint32Array(2)).join("-");
  const otherTabs = new BroadcastChannel("eurolens-briefing");
  const announce = () => document.dispatchEvent(new Event("briefing-changed"));
  otherTabs.onmessage = announce;
  addEventListener("focus", announce); // a tab that was asleep has missed the messages

  const outcome = (request) =>
    new Promise((resolve, reject) => {
      request.onsuccess = () => resolve(request.result);
      request.onerror = () => reject(request.error);
    });

  let database = null;
  async function connect() {
    try {
      const opening = indexedDB.open("eurolens", 1);
      opening.onupgradeneeded = () => opening.result.createObjectStore("briefings");
      const connection = await outcome(opening);
      connection.onclose = () => (database = null);
      return connection;
    } catch {
      database = null;
      throw new Error("This browser does not let Eurolens keep a briefing.");
    }
  }

  // The stored briefings, as one transaction sees them.
  class Shelf {
    static async load(store) {
      const [index, formatOne] = await Promise.all(["shelf", "current"].map((key) => outcome(store.get(key))));
      const shelf = Object.assign(new Shelf(), { store, open: null, entries: [] }, index);
      if (formatOne) {
        shelf.add({ ...formatOne, version: 2 }); // format 2 only adds keys, and each has a default
        store.delete("current");
      }
      if (!shelf.open) shelf.add({});
      return shelf;
    }

    async get(id = this.open) {
      const briefing = await outcome(this.store.get(`briefing ${id}`));
      if (!briefing) throw new Error("This briefing has been deleted in another tab.");
      return briefing;
    }

    put(briefing) {
      if (briefing.items.length > MOST_FIGURES) throw new Error(`A briefing holds at most ${MOST_FIGURES} figures.`);
      for (const item of briefing.items) item.id ||= newId();
      const { id, title, items, removed, order } = briefing;
      const blank = !(title || items.length || removed.length || order);
      Object.assign(this.entry(id), { title, figures: items.length, blank, changed: Date.now() });
      this.store.put(briefing, `briefing ${id}`);
      this.save();
    }

    add(fields) {
      const id = newId();
      const empty = { format: "eurolens-briefing", version: 2, title: "", items: [], removed: [], toMake: [] };
      this.entries.unshift({ id });
      this.put({ ...empty, ...fields, id });
      this.show(id);
      return id;
    }

    // Make a briefing the open one. One that was left blank is not worth keeping.
    show(id) {
      const left = this.entries.find((entry) => entry.id === this.open);
      this.entry(id).cleared = false;
      this.open = id;
      if (left?.blank && left.id !== id) this.erase(left.id);
      this.save();
    }

    clear(id) {
      this.entry(id).cleared = true;
      if (id === this.open) this.add({});
      this.save();
    }

    erase(id) {
      this.entries = this.entries.filter((entry) => entry.id !== id);
      this.store.delete(`briefing ${id}`);
      this.save();
    }

    entry(id) {
      const entry = this.entries.find((each) => each.id === id);
      if (!entry) throw new Error("This briefing has been deleted in another tab.");
      return entry;
    }

    save() {
      this.store.put({ open: this.open, entries: this.entries }, "shelf");
    }
  }

  // Reading and writing are one transaction, so that two tabs never lose each other's changes.
  async function transact(work) {
    const transaction = (await (database ||= connect())).transaction("briefings", "readwrite");
    const ended = new Promise((resolve) => {
      transaction.oncomplete = () => resolve(null);
      transaction.onabort = () => resolve(transaction.error || new Error("it was stopped"));
    });
    let answer;
    try {
      answer = await work(await Shelf.load(transaction.objectStore("briefings")));
    } catch (error) {
      if (!transaction.error) transaction.abort();
      throw error;
    }
    const fault = await ended;
    if (fault) throw new Error(`The browser could not keep the change (${fault.message || fault.name}). Save the briefing as a file.`);
    return answer;
  }

  async function changeShelf(work) {
    const answer = await transact(work);
    otherTabs.postMessage(null);
    announce();
    return answer;
  }

  const houseStyle = async ({ store }) => (await outcome(store.get("house style"))) || {};

  E.briefings = {
    newId,
    changeShelf,
    // Without an id, these mean the open briefing.
    read: (id) => transact((shelf) => shelf.get(id)),
    change: (id, change) =>
      changeShelf(async (shelf) => {
        const briefing = await shelf.get(id);
        const answer = change(briefing);
        shelf.put(briefing);
        return answer;
      }),

    everything: () => transact(async (shelf) => ({ entries: shelf.entries, briefing: await shelf.get(), house: await houseStyle(shelf) })),
    houseStyle: () => transact(houseStyle),
    setHouseStyle: (changes) => changeShelf(async (shelf) => shelf.store.put({ ...(await houseStyle(shelf)), ...changes }, "house style")),

    // Left out: the removed figures, the ready-made set that is ordered or half made, each figure before
    // its refresh, and each table as it is worded.
    asFile({ id, removed, order, toMake, ...briefing }) {
      const items = briefing.items.map(({ id, rank, revision, previous, ...item }) => ({ ...item, snapshot: { ...item.snapshot, worded: undefined } }));
      return new Blob([JSON.stringify({ ...briefing, items })], { type: "application/json" });
    },
  };

  async function count() {
    const { figures } = await transact((shelf) => shelf.entry(shelf.open));
    document.documentElement.style.setProperty("--figures", figures ? `"${figures}"` : "none");
  }
  const recount = () => count().catch(() => {}); // adding a figure will say why
  document.addEventListener("briefing-changed", recount);
  recount();
})(window.Eurolens);
