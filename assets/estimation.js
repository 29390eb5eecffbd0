// Starts and follows each model's background callback, and says so when the server is gone.
window.Eurolens = window.Eurolens || {};
(function (E) {
  const setProps = (id, props) => window.dash_clientside.set_props(id, props);
  const watching = {}; // by model: the run that its background callback follows
  let visible = null, ticket = 0, lost = false;

  // Outlives a reload, so that the reloaded page can still cancel its own run.
  const user = (sessionStorage.eurolensUser ||= crypto.getRandomValues(new Uint32Array(3)).join("-"));

  E.halted = {}; // by key: why a run ended without a result

  E.watch = function (model, wanted) {
    const bar = wanted ? `status-${model}` : null;
    if (bar !== visible) {
      if (visible) setProps(visible, { hidden: true });
      if (bar) setProps(bar, { hidden: false });
      visible = bar;
    }
    if (wanted && !(wanted.key in E.halted) && watching[model]?.key !== wanted.key) {
      watching[model] = { ...wanted, user, ticket: ++ticket };
      setProps(`wanted-${model}`, { data: watching[model] });
    }
  };

  E.finished = function (outcome) {
    if (!outcome?.ticket || outcome.ticket !== watching[outcome.model]?.ticket) return;
    delete watching[outcome.model];
    if (outcome.problem) E.halted = { ...E.halted, [outcome.key]: outcome.problem };
    E.refresh();
  };

  E.trouble = function (text) {
    const props = { children: text, className: "notice problem floating", role: "alert" };
    setProps("trouble", { children: text ? { namespace: "dash_html_components", type: "Div", props } : null });
  };

  document.addEventListener("click", (event) => {
    const { cancel, retry } = event.target.dataset;
    if (cancel && watching[cancel]) {
      E.finished({ ...watching[cancel], model: cancel, problem: "The estimation was cancelled." });
    } else if (retry) {
      E.halted = {};
      E.refresh();
    }
  });

  // While anything is awaited, check that somebody is there to answer.
  setInterval(async () => {
    if (!lost && !E.waiting() && !Object.keys(watching).length) return;
    const alive = await fetch(`${E.root()}health`).then((reply) => reply.ok, () => false);
    if (alive && lost) location.reload();
    if (alive || lost) return;
    lost = true;
    E.watch(null, null);
    E.trouble("The Eurolens server does not answer. Finished results are safe, and this page will carry on when it is back.");
  }, 1500);
})(window.Eurolens);
