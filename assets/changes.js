// The Changes page: upload a saved briefing to compare with.
window.Eurolens = window.Eurolens || {};
(function (E) {
  async function compareWith(file) {
    E.trouble("");
    try {
      const reply = await E.request(`data/upload?name=${encodeURIComponent(file.name)}`, { method: "POST", body: file });
      E.set({ since: `briefing:${await reply.text()}`, tab: "findings", series: null, model: null, paused: null });
    } catch (error) {
      E.trouble(error.message);
    }
  }

  document.addEventListener("click", (event) => {
    if (!event.target.closest("[data-compare]")) return;
    const input = Object.assign(document.createElement("input"), { type: "file", accept: ".json" });
    input.onchange = () => input.files[0] && compareWith(input.files[0]);
    input.click();
  });
})(window.Eurolens);
