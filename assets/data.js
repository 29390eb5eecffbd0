// The Data page's buttons. Each posts to the server, and the page is then drawn again.
window.Eurolens = window.Eurolens || {};
(function (E) {
  async function post(action, body, query = "") {
    return (await E.request(`data/${action}${query}`, { method: "POST", body })).text();
  }

  async function attempt(button, work) {
    if (button.disabled) return;
    button.disabled = true;
    E.trouble("");
    try {
      await work();
    } catch (error) {
      E.trouble(error.message);
      setTimeout(() => E.trouble(""), 15000);
    }
    button.disabled = false;
  }

  const upload = (button, file) =>
    attempt(button, async () => {
      const largest = Number(button.dataset.largest);
      if (file.size > largest) {
        throw new Error(`${file.name} is larger than ${largest / 1e6} MB. Download fewer countries, years or indicators.`);
      }
      const token = await post("upload", file, `?name=${encodeURIComponent(file.name)}`);
      E.go(`${E.root()}data?upload=${token}`);
    });

  document.addEventListener("click", (event) => {
    const button = event.target.closest("#page-data [data-act]");
    if (!button) return;
    const { act, send } = button.dataset;
    if (act === "upload") {
      const input = Object.assign(document.createElement("input"), { type: "file" });
      input.onchange = () => input.files[0] && upload(button, input.files[0]);
      return input.click();
    }
    attempt(button, async () => {
      const series = await post(act, send);
      if (act === "import") E.go(`${E.root()}data?${series && `series=${series}&`}tab=imports`);
      else if (act === "undo") E.set({ series: null });
      else E.refresh();
    });
  });

  // A file can be dropped anywhere on the page.
  for (const kind of ["dragover", "drop"]) {
    document.addEventListener(kind, (event) => {
      const button = document.querySelector("#page-data [data-act=upload]");
      if (!button || !event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      if (kind === "drop") upload(button, event.dataTransfer.files[0]);
    });
  }
})(window.Eurolens);
