// Starts and follows each model's background callback, and says so when the server is gone.
window.Eurolens = window.Eurolens || {};
(function (E) {
  const TICK = 1500; // ms between checks
  const SILENT_TICKS = 6; // without news, after which a subscription is sent again
  const RESENDS = 5; // after which the page gives up
  const setProps = (id, props) => window.dash_clientside.set_props(id, props);
  const watching = {}; // by model: the run that its background callback follows
  let visible = null, ticket = 0, lost = false;

  // The tab's name. A reload inherits it, and so can still cancel the run; a duplicated tab does not.
  const user = sessionStorage.eurolensUser || crypto.getRandomValues(new Uint32Array(3)).join("-");
  addEventListener("pageshow", () => delete sessionStorage.eurolensUser);
  addEventListener("pagehide", () => (sessionStorage.eurolensUser = user));

  E.halted = {}; // by key: why a run ended without a result

  // Tell the server what this tab now wants of a model: a run, or with no settings, nothing.
  function subscribe(model, settings) {
    ticket = Math.max(ticket + 1, Date.now());
    setProps(`wanted-${model}`, { data: { user, ticket, settings } });
    return ticket;
  }

  E.watch = function (model, wanted) {
    const bar = wanted ? `status-${model}` : null;
    const arrived = bar !== visible; // subscribing again on coming back puts this page's run first
    if (arrived) {
      if (visible) setProps(visible, { hidden: true });
      if (bar) setProps(bar, { hidden: false });
      visible = bar;
    }
    if (wanted && !(wanted.key in E.halted) && (arrived || watching[model]?.key !== wanted.key)) {
      watching[model] = { ...wanted, ticket: subscribe(model, wanted.settings), silent: 0 };
    }
  };

  function end(model, problem) {
    if (problem) E.halted = { ...E.halted, [watching[model].key]: problem };
    delete watching[model];
    E.refresh();
  }

  E.finished = function (outcome) {
    if (outcome?.ticket && outcome.ticket === watching[outcome.model]?.ticket) end(outcome.model, outcome.problem);
  };

  E.trouble = function (text) {
    const props = { children: text, className: "notice problem floating", role: "alert" };
    setProps("trouble", { children: text ? { namespace: "dash_html_components", type: "Div", props } : null });
  };

  document.addEventListener("click", (event) => {
    const { cancel, retry } = event.target.dataset;
    if (cancel && watching[cancel]) {
      subscribe(cancel);
      end(cancel, "The estimation was cancelled.");
    } else if (retry) {
      E.halted = {};
      E.refresh();
    }
  });

  // Dash drops a failed callback without a word, which would leave the page waiting for ever.
  const send = window.fetch.bind(window);
  window.fetch = function (address, options) {
    const answer = send(address, options);
    return String(address).includes("_dash-update-component") ? E.followed(answer) : answer;
  };

  // For the pages' own requests: the reply, or an error that says in words what went wrong.
  E.request = async function (path, options) {
    const away = "The Eurolens server does not answer. Nothing is lost: try again when it is back.";
    const reply = await send(E.root() + path, options).catch(() => Promise.reject(new Error(away)));
    if (reply.ok) return reply;
    if (reply.status >= 502) throw new Error(away); // a proxy, with nobody behind it
    if (reply.headers.get("Content-Type")?.startsWith("text/plain")) throw new Error(await reply.text());
    throw new Error(reply.status === 413 ? "This is more than the server, or a proxy in front of it, takes at once."
      : `The server refused the request (status ${reply.status}).`);
  };

  E.followed = function (answer) {
    answer.then(inspect, E.awaitServer);
    return answer;
  };

  function inspect({ status, statusText }) {
    if (status >= 502) E.awaitServer(); // a proxy, with nobody behind it
    else if (status >= 400) stall(`The server refused a request (${status} ${statusText}). Reload the page to carry on.`);
  }

  function stall(text) {
    E.watch(null, null);
    E.trouble(text);
  }

  E.awaitServer = async function () {
    if (lost) return;
    lost = true;
    for (;;) {
      await new Promise((resolve) => setTimeout(resolve, TICK));
      if (await send(`${E.root()}health`).then((reply) => reply.ok, () => false)) return location.reload();
      stall("The Eurolens server does not answer. Finished results are safe, and this page will carry on when it is back.");
    }
  };

  // A followed run's clock moves every second. If it stops, the server has forgotten the subscription.
  setInterval(() => {
    for (const [model, run] of lost ? [] : Object.entries(watching)) {
      const clock = document.getElementById(`clock-${model}`).textContent;
      run.silent = clock && clock !== run.clock ? 0 : run.silent + 1;
      run.clock = clock;
      if (run.silent > SILENT_TICKS * RESENDS) end(model, "The server stopped reporting on this estimation.");
      else if (run.silent && run.silent % SILENT_TICKS === 0) run.ticket = subscribe(model, run.settings);
    }
  }, TICK);
})(window.Eurolens);
