// A card's downloads. The browser draws the pictures, so the server needs no Chrome.
window.Eurolens = window.Eurolens || {};
(function (E) {
  const SHARPNESS = 2.5;

  // Plotly asks its CDN for a base map even when none is shown. An empty one keeps it at home.
  const nothing = { type: "GeometryCollection", geometries: [] };
  const layers = ["coastlines", "countries", "lakes", "land", "ocean", "rivers", "subunits"];
  const topology = { type: "Topology", arcs: [], objects: Object.fromEntries(layers.map((name) => [name, nothing])) };
  window.PlotlyGeoAssets = window.PlotlyGeoAssets || { topojson: {} };
  window.PlotlyGeoAssets.topojson.world_110m = topology;

  // Dash's polyfills swap trim for a slow pattern, and Plotly trims the colour of every mark.
  String.prototype.trim = function () {
    return this.trimStart().trimEnd();
  };

  // Dash loads Plotly only for a page that has a graph.
  let loading = null;
  const loadPlotly = () =>
    (loading ||= new Promise((onload, reject) => {
      const onerror = () => {
        loading = null;
        reject(new Error("The server does not answer."));
      };
      document.head.append(Object.assign(document.createElement("script"), { src: window._dashPlotlyJSURL, onload, onerror }));
    }));

  // The figure as SVG text, set into the frame that the server made for it.
  E.toSvg = async function ({ figure, width, height, before = "", after = "" }) {
    if (!figure) return before + after;
    if (!window.Plotly) await loadPlotly();
    const url = await window.Plotly.toImage(figure, { format: "svg", width, height });
    return before + decodeURIComponent(url.slice(url.indexOf(",") + 1)) + after;
  };

  E.toCanvas = async function (svg) {
    const image = new Image();
    image.src = `data:image/svg+xml,${encodeURIComponent(svg)}`;
    await image.decode();
    const canvas = document.createElement("canvas");
    canvas.width = image.width * SHARPNESS;
    canvas.height = image.height * SHARPNESS;
    canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
    return canvas;
  };

  E.toPng = (canvas) => new Promise((resolve) => canvas.toBlob(resolve, "image/png"));

  E.save = function (blob, name) {
    const link = Object.assign(document.createElement("a"), { href: URL.createObjectURL(blob), download: name });
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60000);
  };

  async function download(card, kind) {
    const { page, search, shown } = E.onScreen;
    const name = `eurolens-${page}-${card}.${kind}`;
    if (kind === "pptx") return E.briefingServer.slide(card, name);
    const drawn = kind === "png" || kind === "svg";
    const reply = await E.request(`export/${page}/${card}.${drawn ? "json" : kind}?${search}&shown=${shown}`);
    if (!drawn) return E.save(await reply.blob(), name);
    const svg = await E.toSvg(await reply.json());
    E.save(kind === "png" ? await E.toPng(await E.toCanvas(svg)) : new Blob([svg], { type: "image/svg+xml" }), name);
  }

  document.addEventListener("click", (event) => {
    const kind = event.target.dataset.export;
    if (!kind) return;
    download(event.target.closest("[data-card]").dataset.card, kind).then(
      (remark) => E.trouble(remark),
      (error) => E.trouble(`The file could not be made. ${error.message}`),
    );
  });
})(window.Eurolens);
