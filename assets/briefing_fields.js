// A text field whose words are stored as they are typed, and which another tab may be changing too.
window.Eurolens = window.Eurolens || {};
(function (E) {
  // What turns `before` into `after`: the span that is replaced, and its new text.
  function difference(before, after) {
    const most = Math.min(before.length, after.length);
    let start = 0, tail = 0;
    while (start < most && before[start] === after[start]) start++;
    while (tail < most - start && before.at(-1 - tail) === after.at(-1 - tail)) tail++;
    return { start, end: before.length - tail, text: after.slice(start, after.length - tail) };
  }

  // Both changes to a text. Where they overlap, both new versions of that part stand side by side.
  function merge(base, theirs, ours) {
    if (theirs === ours) return ours;
    const [first, second] = [difference(base, theirs), difference(base, ours)].sort((a, b) => a.start - b.start);
    const between = first.end <= second.start ? base.slice(first.end, second.start) : " ";
    return base.slice(0, first.start) + first.text + between + second.text + base.slice(Math.max(first.end, second.end));
  }

  // `store(update)` calls `update(owner, computed)` within a transaction. The words go to `owner[input.name]`,
  // which stays empty while they are the computed ones. Gives the function that shows the stored words.
  E.typedField = function (input, store, failed) {
    let base = "", writing = 0, unsaved = false;

    input.addEventListener("input", async () => {
      const [before, after] = [base, input.value];
      base = after;
      writing++;
      try {
        await store((owner, computed) => {
          const typed = (text) => (text === computed ? "" : text);
          const stored = owner[input.name] || "";
          const untouched = typed(stored) === typed(before);
          owner[input.name] = typed(untouched ? after : merge(before, stored || computed, after));
        });
        unsaved = false;
      } catch (error) {
        if (!unsaved) base = before;
        unsaved = true;
        failed(error);
      }
      writing--;
    });

    return function show(stored, computed = "") {
      const focused = input === document.activeElement, text = stored || computed;
      const beingRetyped = focused && !stored && !base;
      if (writing || unsaved || beingRetyped || text === base) return;
      const { start, end, text: inserted } = difference(input.value, text);
      const follow = (place) => (place < start ? place : Math.max(place, end) + inserted.length - (end - start));
      const selection = [input.selectionStart, input.selectionEnd].map(follow);
      input.value = base = text;
      if (focused) input.setSelectionRange(...selection);
    };
  };
})(window.Eurolens);
