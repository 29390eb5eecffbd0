// A page's named scenarios. They are kept in this browser; those being compared are
// also written into the address, so that a link or a briefing draws the same chart anywhere.
//
// Format 1: {"format": 1, "scenarios": [{"name": "...", "parameters": {"severity": "99"}}]}, where
// the parameters are the page's own, and the shelf names them and their key in the browser's
// storage. Every later release must open it.
window.Eurolens = window.Eurolens || {};
(function (E) {
  const FORMAT = 1;
  const MOST_COMPARED = 3;

  const findShelf = () => document.getElementById("scenario-shelf");
  const storageKey = () => findShelf()?.dataset.key;
  const fields = () => findShelf().dataset.parameters.split(",");

  const sound = (scenario) =>
    typeof scenario?.name === "string" && scenario.parameters && typeof scenario.parameters === "object";

  // What cannot be read is never written over.
  function read() {
    let kept;
    try {
      kept = JSON.parse(localStorage.getItem(storageKey()) ?? `{"format": ${FORMAT}, "scenarios": []}`);
    } catch (error) {
      if (error.name !== "SyntaxError") throw new Error("This browser does not let the page keep scenarios.");
    }
    if (kept?.format > FORMAT) {
      throw new Error("These scenarios were kept by a later Eurolens. Update it to open them; they are unchanged.");
    }
    if (!Array.isArray(kept?.scenarios) || !kept.scenarios.every(sound)) {
      throw new Error(`The scenarios kept in this browser (${storageKey()}) are damaged. They are left as they are.`);
    }
    return kept.scenarios;
  }

  function write(scenarios) {
    try {
      localStorage.setItem(storageKey(), JSON.stringify({ format: FORMAT, scenarios }));
    } catch {
      throw new Error("The scenario could not be kept: this browser's storage is full or switched off.");
    }
  }

  // An item of the parameter `compare`: Name~stress:macro;severity:99
  function encode({ name, parameters }) {
    const pairs = fields().filter((key) => key in parameters).map(
      (key) => `${key}:${String(parameters[key]).replaceAll(",", "_")}`,
    );
    return `${name.replace(/[%,]/g, encodeURIComponent)}~${pairs.join(";")}`;
  }

  function decode(item) {
    const cut = item.lastIndexOf("~");
    const pairs = item.slice(cut + 1).split(";").map((pair) => pair.split(":"));
    const known = pairs.filter(([key, text]) => fields().includes(key) && text !== undefined);
    return {
      name: item.slice(0, cut).replace(/%(25|2C)/gi, decodeURIComponent),
      parameters: Object.fromEntries(known.map(([key, text]) => [key, key === "shocks" ? text.replaceAll("_", ",") : text])),
    };
  }

  const query = () => new URLSearchParams(E.address().search);
  const compared = () => (query().get("compare") ?? "").split(",").filter((item) => item.includes("~")).map(decode);
  const same = (a, b) => encode(a) === encode(b);
  const compare = (scenarios) => E.set({ compare: scenarios.map(encode).join() || null });

  function keep(scenario) {
    const kept = read();
    if (!scenario.name) throw new Error("Give the scenario a name.");
    if (kept.some(({ name }) => name === scenario.name)) {
      throw new Error(`There is a scenario called “${scenario.name}” already. Choose another name.`);
    }
    write([...kept, scenario]);
  }

  function tick(scenario, on) {
    const others = compared().filter(({ name }) => name !== scenario.name);
    if (on && others.length >= MOST_COMPARED) throw new Error("Three can be compared at a time. Untick one first.");
    compare(on ? [...others, scenario] : others);
  }

  function element(tag, properties, ...children) {
    const made = Object.assign(document.createElement(tag), properties);
    made.append(...children);
    return made;
  }

  // Run an action, then show the shelf as it now is, with the reason if the action failed.
  const acting = (action) => (event) => {
    let problem = "";
    try {
      action(event);
    } catch (error) {
      problem = error.message;
    }
    draw(true, problem);
  };

  function row(scenario, isKept) {
    const action = (text, act) =>
      element("button", { className: "link", ariaLabel: `${text} ${scenario.name}`, onclick: acting(act) }, text);
    const checked = compared().some((each) => same(each, scenario));
    const box = element("input", {
      type: "checkbox",
      checked,
      ariaLabel: `Compare ${scenario.name}`,
      onchange: acting(() => tick(scenario, !checked)),
    });
    const show = () => {
      E.set(Object.fromEntries(fields().map((key) => [key, scenario.parameters[key] ?? null])));
      const sliders = fields().map((name) => document.querySelector(`[data-control="${name}"]`));
      sliders.find(Boolean)?.closest(".card").scrollIntoView({ block: "nearest" });
    };
    const remove = () => {
      if (!confirm(`Delete the scenario “${scenario.name}”?`)) return;
      write(read().filter(({ name }) => name !== scenario.name));
      if (checked) tick(scenario, false);
    };
    const last = isKept ? action("Delete", remove) : action("Keep", () => keep(scenario));
    return element("li", {}, element("label", {}, box, scenario.name), action("Show", show), last);
  }

  function form() {
    const name = element("input", { type: "text", maxLength: 60, ariaLabel: "Name of the scenario", placeholder: "Name" });
    const submit = (event) => {
      event.preventDefault();
      const parameters = Object.fromEntries([...query()].filter(([key]) => fields().includes(key)));
      const scenario = { name: name.value.trim(), parameters };
      keep(scenario);
      name.value = "";
      if (compared().length < MOST_COMPARED) tick(scenario, true);
    };
    return element("form", { onsubmit: acting(submit) }, name, element("button", { className: "button" }, "Keep"));
  }

  function draw(anyway, problem = "") {
    const shelf = findShelf();
    const state = shelf && `${storageKey()} ${query().get("compare")}`;
    if (!shelf || (!anyway && shelf.dataset.state === state)) return;
    shelf.dataset.state = state;
    if (!shelf.firstChild) {
      const heading = element("p", { className: "unit" }, shelf.dataset.heading);
      shelf.append(heading, form(), element("p", { className: "problem", role: "status" }), element("ul", {}));
    }
    let kept = [];
    try {
      kept = read();
    } catch (error) {
      problem = error.message;
    }
    const visiting = compared().filter((each) => !kept.some((own) => same(own, each)));
    const focused = shelf.querySelector("ul :focus")?.ariaLabel;
    shelf.querySelector(".problem").textContent = problem;
    shelf.querySelector("ul").replaceChildren(...kept.map((s) => row(s, true)), ...visiting.map((s) => row(s, false)));
    [...shelf.querySelectorAll("ul [aria-label]")].find((each) => each.ariaLabel === focused)?.focus();
  }

  new MutationObserver(() => draw(false)).observe(document.documentElement, { childList: true, subtree: true });
  addEventListener("storage", (event) => event.key === storageKey() && draw(true));
})(window.Eurolens);
