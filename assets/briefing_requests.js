// What briefings ask of the server: figures and files. Also a card's "Add to briefing" and "Slide".
window.Eurolens = window.Eurolens || {};
(function (E) {
  function post(path, fields) {
    const body = new FormData();
    for (const [name, value] of fields) body.append(name, value);
    return E.request(`briefing/${path}`, { method: "POST", body });
  }

  // Ask until the estimations are done. `waiting` hears how far they are, and may throw to give up.
  async function whenReady(ask, waiting) {
    for (;;) {
      const reply = await ask();
      if (reply.status !== 202) return reply.json();
      waiting(await reply.text());
      await new Promise((resolve) => setTimeout(resolve, 1000));
    }
  }

  const upload = (name, file) => (file ? [[name, new File([file.content], file.name)]] : []);

  // A chart as it is today. Its picture takes the house style.
  async function capture({ page, card, query = "", shown = "" }, waiting = () => {}) {
    const fields = [...Object.entries({ page, card, query, shown }), ...upload("style", (await E.briefings.houseStyle()).style)];
    const { snapshot, drawing, worded } = await whenReady(() => post("figure", fields), waiting);
    return { ...snapshot, worded, svg: drawing ? await E.toSvg(drawing) : "" };
  }

  // Download a briefing in the house style. Gives a sentence for each thing that is not as asked.
  async function exportAs(kind, briefing, name, extra = []) {
    const { template, style, pictures } = await E.briefings.houseStyle();
    const fields = [...extra], items = [];
    const missing = (briefing.toMake || []).map(({ name, problem }) => `${name}: ${problem || "It had not been made yet."}`);
    for (const item of briefing.items) {
      const { is_table, chart, svg, title } = item.snapshot;
      try {
        if (!is_table && (pictures || !chart || kind === "html")) {
          const canvas = await E.toCanvas(svg);
          if (kind !== "html") fields.push([items.length, await E.toPng(canvas)]);
        }
        items.push(item);
      } catch {
        missing.push(`${item.title.trim() || title}: Its picture is damaged.`);
      }
    }
    if (pictures) fields.push(["pictures", "1"]);
    fields.push(...upload("style", style), ...upload("template", kind === "pptx" && template));
    fields.push(["briefing", E.briefings.asFile({ ...briefing, items })], ...missing.map((line) => ["missing", line]));
    const reply = await post(`export.${kind}`, fields);
    E.save(await reply.blob(), name);
    const notes = JSON.parse(reply.headers.get("X-Eurolens-Notes") || "[]");
    return [...missing.map((line) => `Left out. ${line}`), ...notes];
  }

  async function onScreen(card) {
    const { page, search: query, shown } = E.onScreen;
    return { page, card, query, title: "", message: "", note: "", snapshot: await capture({ page, card, query, shown }) };
  }

  E.briefingServer = {
    capture,
    exportAs,
    check: async (file) => (await post("open", [["briefing", file]])).json(),
    readyMade: (query, waiting) => whenReady(() => E.request(`briefing/ready?${query}`), waiting),

    async slide(card, name) {
      const briefing = { format: "eurolens-briefing", version: 2, items: [await onScreen(card)] };
      return (await exportAs("pptx", briefing, name, [["single", "1"]])).join(" ");
    },
  };

  document.addEventListener("click", async ({ target }) => {
    if (!("keep" in target.dataset) || target.dataset.state) return;
    target.dataset.state = "adding";
    try {
      const item = await onScreen(target.closest("[data-card]").dataset.card);
      await E.briefings.change(undefined, ({ items }) => items.push(item));
      target.dataset.state = "added";
      E.trouble(null);
    } catch (error) {
      E.trouble(`The chart could not be added. ${error.message}`);
    }
    setTimeout(() => delete target.dataset.state, 1200);
  });
})(window.Eurolens);
