// The two chart tools that need typing, a range of dates and a pinned note; and the menu's lists.
window.Eurolens = window.Eurolens || {};
(function (E) {
  const PERIOD = "\\d{4}(-[Qq][1-4]|-0[1-9]|-1[0-2])?";
  const make = (tag, properties, ...children) => {
    const element = Object.assign(document.createElement(tag), properties);
    element.append(...children);
    return element;
  };
  const field = (label, name, properties) => make("label", {}, label, make("input", { name, ...properties }));
  const period = (label, name, value) =>
    field(label, name, { value, pattern: PERIOD, title: "2019, 2019-Q1 or 2019-01", required: name === "when" });

  function ask(title, fields, action, done) {
    const form = make(
      "form",
      { method: "dialog" },
      make("h2", {}, title),
      ...fields,
      make(
        "div",
        { className: "buttons" },
        make("button", { className: "button primary" }, action),
        make("button", { className: "button", type: "button", onclick: () => dialog.close() }, "Cancel"),
      ),
    );
    const dialog = make("dialog", { className: "ask", ariaLabel: title, onclose: () => dialog.remove() }, form);
    form.onsubmit = () => done(Object.fromEntries(new FormData(form)));
    document.body.append(dialog);
    dialog.showModal();
  }

  function pin(card, { when, text }) {
    const name = `note.${card}`;
    const earlier = new URLSearchParams(E.address().search).get(name);
    E.set({ [name]: [earlier, `${when}:${text.replaceAll("|", "¦")}`].filter(Boolean).join("|") }, E.only(card));
  }

  document.addEventListener("click", (event) => {
    const { ask: what, first, last } = event.target.dataset;
    const card = event.target.closest("[data-card]")?.dataset.card;
    if (what === "dates") {
      const fields = [period("From", "from", first), period("To", "to", last)];
      ask("Show these dates", fields, "Show", ({ from, to }) => E.set({ from: from || null, to: to || null }, E.only(card)));
    } else if (what === "note") {
      const fields = [period("Date", "when", last), field("Note", "text", { required: true })];
      ask("Pin a note to a date", fields, "Pin", (values) => pin(card, values));
    }
    closeMenus(event.target.closest("summary")?.parentElement);
  });

  function closeMenus(except) {
    for (const list of document.querySelectorAll("#nav details[open]")) if (list !== except) list.open = false;
  }

  document.addEventListener("keydown", (event) => {
    if (event.key !== "Escape") return;
    document.querySelector("#nav details[open] summary")?.focus();
    closeMenus();
  });
})(window.Eurolens);
