// The address holds the whole view. Controls change it; the server answers with what to redraw.
// One request is under way at a time, so a dragged slider never builds up a queue.
window.Eurolens = window.Eurolens || {};
(function (E) {
  // While a control moves, only its own part of the page is drawn: the main cards, or the tabs.
  const MAIN = { main: true, details: false }, DETAILS = { main: false, details: true };
  const WHOLE = { main: true, details: true };
  const REST = 200; // ms before the other part catches up
  const ONE_STEP = 800; // ms within which changes to a control are one step of Back
  const setProps = (id, props) => window.dash_clientside.set_props(id, props);
  const keyOf = (id) => `${id.control} ${id.card} ${id.item}`;

  let drawn = {}; // digests of what is on screen
  let asked = null; // the request under way
  let queued = null; // what to ask for next
  // A change reaches the address bar with its answer, and a slider's further steps when it rests:
  // each would hold up the request by 20 ms, and Safari rations them.
  let unwritten = null, newStep = false;
  let timer = 0, last = {}, playing = null;
  let country = ""; // the member last chosen, which the menu's links carry
  let destination = ""; // the card that a link leads to, until it is drawn
  let drawnWidth = 0, resizing = 0;
  const values = {}; // each control's value, as last sent by the server or set by the user
  const touched = new Set(); // parameters changed since the request under way was sent
  const shown = {}; // by page: the key of the result on screen

  E.root = () => JSON.parse(document.getElementById("_dash-config").textContent).requests_pathname_prefix;
  E.address = () => ({
    page: location.pathname.slice(E.root().length).replace(/\/$/, ""),
    search: unwritten ?? location.search,
  });
  // The view on screen, which lags the address while a new result is being estimated.
  E.onScreen = { page: "", search: "", shown: "" };
  E.waiting = () => asked !== null;

  function write() {
    if (unwritten !== null) history[newStep ? "pushState" : "replaceState"](null, "", location.pathname + unwritten);
    unwritten = null;
    newStep = false;
  }

  E.refresh = function (part = WHOLE) {
    clearTimeout(timer);
    if (part === WHOLE) write();
    queued = queued && JSON.stringify(queued) !== JSON.stringify(part) ? WHOLE : part;
    document.body.dataset.busy = "true";
    if (asked) return;
    const address = E.address();
    asked = { ...address, ...queued, drawn, halted: E.halted, country, width: (drawnWidth = innerWidth) };
    asked.shown = shown[address.page] || "";
    queued = null;
    touched.clear();
    // Not a Dash callback, whose bookkeeping would take a fifth of a slider's time.
    const post = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(asked) };
    E.followed(fetch(`${E.root()}_frame`, post))
      .then((reply) => (reply.ok ? reply.json() : null))
      .then((frame) => (frame ? draw(frame) : write()), () => (write(), E.awaitServer()));
  };

  E.start = function () {
    setTimeout(() => E.refresh(MAIN));
  };

  E.go = function (href) {
    stopPlaying();
    // A past date holds until the reader leaves it.
    const to = new URL(href, location.href), past = new URLSearchParams(E.address().search).get("as_of");
    if (past && !to.searchParams.has("as_of")) to.searchParams.set("as_of", past);
    write();
    history.pushState(null, "", to);
    scrollTo(0, 0);
    E.refresh(MAIN);
  };

  // Change parameters of the address; null removes one.
  E.set = function (changes, part = WHOLE) {
    const query = new URLSearchParams(E.address().search);
    for (const [name, text] of Object.entries(changes)) {
      text === null ? query.delete(name) : query.set(name, text);
      touched.add(name);
    }
    const search = query.toString().replaceAll("%2C", ",").replace(/^./, "?$&");
    const names = Object.keys(changes).join();
    const gliding = last.names === names && last.numeric && Date.now() - last.time < ONE_STEP;
    last = { names, time: Date.now(), numeric: /^[-\d.,]+$/.test(Object.values(changes).at(-1)) };
    if (!gliding) write();
    unwritten = search;
    newStep ||= !gliding;
    E.refresh(part);
  };

  function remember(node) {
    if (Array.isArray(node)) return node.forEach(remember);
    if (!node?.props) return;
    if (node.props.id?.control) values[keyOf(node.props.id)] = JSON.stringify(node.props.value);
    remember(node.props.children);
  }

  function draw(frame) {
    const request = asked;
    if (newStep) write();
    drawn = frame.drawn;
    for (const [id, props] of frame.updates) {
      if (id.control && "value" in props) {
        // The control may have moved on, or be where it should be already.
        const value = JSON.stringify(props.value);
        if (touched.has(id.control) || value === values[keyOf(id)]) delete props.value;
        else values[keyOf(id)] = value;
      }
      remember(props.children);
      if (Object.keys(props).length) setProps(id, props);
    }
    for (const name of touched) forget(drawn, name);
    document.title = frame.title;
    country = frame.country;
    if (frame.shown) shown[request.page] = shown[frame.page] = frame.shown;
    E.onScreen = {
      page: frame.page,
      search: frame.search ?? request.search.slice(1),
      shown: shown[frame.page] || "",
    };
    E.watch(frame.page, frame.wanted);
    asked = null;
    if (queued) return E.refresh(queued);
    if (!request.main || !request.details) timer = setTimeout(E.refresh, REST);
    else {
      document.body.dataset.busy = "false";
      if (destination && !frame.wanted) setTimeout(arrive, 50);
      if (frame.again) timer = setTimeout(E.refresh, 1000 * frame.again);
    }
  }

  function arrive() {
    document.querySelector(`#details [data-card="${destination}"]`)?.scrollIntoView();
    destination = "";
  }

  // Drop a moved control's digest, so that the server says where it should stand.
  function forget(level, name) {
    for (const [key, node] of Object.entries(level)) {
      if (key.startsWith(`{"control":"${name}"`)) delete node.props.value;
      forget(node.inside, name);
    }
  }

  const partOf = (card) => (document.querySelector(`#details [data-card="${card}"]`) ? DETAILS : MAIN);

  // A chart's own buttons and sliders redraw it and the headline first, and then the page's other charts.
  E.only = (card) => ({ ...partOf(card), card });

  E.controlled = function (controls) {
    for (const { id, value } of controls) {
      if (value === undefined || value === null || JSON.stringify(value) === values[keyOf(id)]) continue;
      values[keyOf(id)] = JSON.stringify(value);
      const siblings = controls.filter((c) => c.id.control === id.control && c.id.card === id.card);
      const all = id.item < 0 ? value : siblings.sort((a, b) => a.id.item - b.id.item).map((c) => c.value);
      forget(drawn, id.control);
      stopPlaying();
      const part = typeof value === "number" ? E.only(id.card) : partOf(id.card);
      E.set({ ...JSON.parse(id.also), [id.control]: String(all) }, part);
    }
  };

  E.clicked = function () {
    const { triggered, triggered_id: id } = window.dash_clientside.callback_context;
    const point = triggered[0]?.value?.points?.[0];
    if (!point || id.click === "{}") return;
    const [year, month] = String(point.x).split("-");
    const facts = { ...point, id: point.hovertext, year, month: `${year}-${month}`, quarter: `${year}-Q${Math.ceil(month / 3)}` };
    const changes = Object.entries(JSON.parse(id.click)).map(([name, pattern]) => [
      name,
      pattern.replace(/\{(\w+)\}/g, (_, fact) => facts[fact]),
    ]);
    if (changes.some(([, text]) => text.includes("undefined"))) return;
    const { page, ...parameters } = Object.fromEntries(changes);
    page ? E.go(`./${page}?${new URLSearchParams(parameters)}`) : E.set(parameters);
  };

  // A drag across a chart over time sets the page's range; the server then refits the values.
  E.zoomed = function () {
    const { triggered, triggered_id: id } = window.dash_clientside.callback_context;
    const change = triggered[0]?.value || {};
    const [from, to] = [0, 1].map((end) => Object.keys(change).find((key) => key.match(`^xaxis\\d*\\.range\\[${end}`)));
    if (from && to) E.set({ from: change[from].slice(0, 7), to: change[to].slice(0, 7) }, E.only(id.graph));
  };

  E.applied = function (action) {
    const changes = {};
    for (const { id, value } of window.dash_clientside.callback_context.states_list[0]) {
      const text = String(value ?? "");
      changes[id.setting] = action.reset || text === id.default ? null : text;
    }
    setProps("drawer", { opened: false });
    E.halted = {};
    E.set(changes);
  };

  function stopPlaying() {
    if (!playing) return;
    clearInterval(playing.interval);
    playing.button.textContent = "Play";
    playing = null;
  }

  function play(button) {
    if (playing) return stopPlaying();
    const [name, ...numbers] = button.dataset.play.split(",");
    const [low, high, step] = numbers.map(Number);
    const card = button.closest("[data-card]").dataset.card;
    let value = Number(values[`${name} ${card} -1`]);
    if (value >= high) value = low - step;
    const advance = () => {
      value += step;
      if (value >= high) stopPlaying();
      E.set({ [name]: String(value) }, partOf(card));
    };
    button.textContent = "Pause";
    playing = { button, interval: setInterval(advance, 600) };
    advance();
  }

  function partFor(button) {
    if (button.closest(".chart-tools")) return E.only(button.closest("[data-card]").dataset.card);
    return button.closest("#main") ? MAIN : WHOLE;
  }

  document.addEventListener("click", (event) => {
    const target = event.target.closest("[data-set], [data-link], [data-play], [data-settings]");
    if (!target) return;
    const data = target.dataset;
    if (data.set) E.set(JSON.parse(data.set), partFor(target));
    else if (data.play) play(target);
    else if (data.settings === "open") {
      setProps("form", { children: null });
      setProps("opened", { data: { page: E.onScreen.page, search: E.address().search, time: Date.now() } });
      setProps("drawer", { opened: true });
    } else if (data.settings) setProps("applied", { data: { reset: data.settings === "reset", time: Date.now() } });
    else if (!(event.ctrlKey || event.metaKey || event.shiftKey)) {
      event.preventDefault();
      E.go(target.href);
      destination = data.to;
    }
  });

  // Panels and labels are laid out for the window's width.
  addEventListener("resize", () => {
    clearTimeout(resizing);
    if (drawnWidth && Math.abs(innerWidth - drawnWidth) > 40) resizing = setTimeout(() => E.refresh(), 250);
  });

  addEventListener("popstate", () => {
    unwritten = null;
    stopPlaying();
    E.refresh();
  });
})(window.Eurolens);
