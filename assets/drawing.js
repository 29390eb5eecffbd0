// Keeps a page of many charts responsive while Dash has Plotly draw them.
(function () {
  let plotly, turn = Promise.resolve();
  const pause = () => new Promise((resolve) => setTimeout(resolve));

  function pace(library) {
    const { react, Plots } = library, { resize } = Plots;
    // New charts are drawn one at a time, so the first ones show, and clicks count, in between.
    library.react = function (plot, ...rest) {
      if (plot._fullLayout) return react(plot, ...rest);
      const drawn = turn.then(() => plot.isConnected && react(plot, ...rest));
      turn = drawn.then(pause, pause);
      return drawn;
    };
    // Dash resizes every new chart, which would lay it out a second time.
    Plots.resize = function (plot) {
      const { width, height } = plot._fullLayout ?? {};
      const fits = Math.abs(width - plot.clientWidth) <= 1 && Math.abs(height - plot.clientHeight) <= 1;
      return fits || !plot._fullLayout ? Promise.resolve(plot) : resize(plot);
    };
    return library;
  }

  // Dash loads Plotly only once a page has a chart.
  Object.defineProperty(window, "Plotly", {
    get: () => plotly,
    set: (library) => (plotly = library === plotly ? plotly : pace(library)),
  });
})();
