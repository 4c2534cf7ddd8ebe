/** Runs in the page: what is wrong with the lettering, as the browser has really set it. */
export function flawsInLettering() {
  return [...document.querySelectorAll("svg")].flatMap((svg) => {
    const frame = svg.getBoundingClientRect();
    const texts = [...svg.querySelectorAll("text")].map((text) => ({
      words: text.firstChild.textContent,
      box: text.getBoundingClientRect(),
    }));
    const overlap = (a, b) =>
      Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1 &&
      Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 3;
    return texts.flatMap(({ words, box }, index) => {
      const cut = Math.max(
        frame.left - box.left,
        box.right - frame.right,
        frame.top - box.top,
        box.bottom - frame.bottom,
      );
      const covered = texts.slice(0, index).filter((other) => overlap(box, other.box));
      return [...(cut > 1 ? [`${words} is cut off`] : []), ...covered.map((other) => `${words} covers ${other.words}`)];
    });
  });
}
