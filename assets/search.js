// The Search control's filter: "dusseldorf" and "ile de france" find their regions.
(function () {
  const STROKED = { ł: "l", ø: "o", æ: "ae", ı: "i", đ: "d", ß: "ss" }; // not a letter and an accent
  const plain = (text) =>
    text
      .normalize("NFD")
      .toLowerCase()
      .replace(/[łøæıđß]/g, (letter) => STROKED[letter])
      .replace(/[^\p{L}\p{N}]/gu, "");

  window.dashMantineFunctions = window.dashMantineFunctions || {};
  window.dashMantineFunctions.byPlainName = function ({ options, search }) {
    const wanted = plain(search);
    const leads = ({ label, value }) => plain(label).startsWith(wanted) || plain(value) === wanted;
    const found = options.filter((option) => leads(option) || plain(option.label).includes(wanted));
    return [...found.filter(leads), ...found.filter((option) => !leads(option))];
  };
})();
