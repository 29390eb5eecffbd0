// Two short cuts through Dash's store. Together they spare a slider a tenth to a fifth of its time.
window.Eurolens = window.Eurolens || {};
(function (E) {
  // Dash changes its store several times for each property set. A listener hears of the run once.
  const afterRun = (listener) => {
    let due = false;
    const tell = () => ((due = false), listener());
    return () => {
      if (!due) queueMicrotask(tell);
      due = true;
    };
  };

  // Every control's id and value. A callback would say the same, after a queue of its own.
  function controls({ layout, paths }) {
    const found = paths.objs?.["also,card,control,item"] ?? [];
    return found.flatMap(({ path }) => path.reduce((node, key) => node?.[key], layout)?.props ?? []);
  }

  // Dash's own observers have subscribed before it lists the store, and still hear of every
  // change. React subscribes afterwards, and has every component check itself each time.
  const stores = (window.dash_stores = window.dash_stores || []);
  stores.push = function (store) {
    const { subscribe } = store;
    store.subscribe = (listener) => subscribe(afterRun(listener));
    store.subscribe(() => E.controlled(controls(store.getState())));
    return Array.prototype.push.call(this, store);
  };
})(window.Eurolens);
