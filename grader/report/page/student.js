"use strict";
// Pointing at a step lights up its line of source, and the other way round.
for (const failure of document.querySelectorAll(".failure")) {
  const linked = [...failure.querySelectorAll("[data-at]")];
  const source = failure.querySelector(".source");
  const reveal = (at) => {
    const line = linked.find((e) => e.dataset.at === at && e.matches(".line"));
    if (!line) return;
    const top = line.offsetTop - source.scrollTop;
    if (top < 2 * line.offsetHeight || top > source.clientHeight - line.offsetHeight) {
      source.scrollTop = line.offsetTop - source.clientHeight / 3;
    }
  };
  const light = ({ target }) => {
    const at = target.closest("[data-at]")?.dataset.at;
    for (const e of linked) e.classList.toggle("lit", e.dataset.at === at);
    if (!target.closest(".source")) reveal(at);
  };
  failure.addEventListener("mouseover", light);
  failure.addEventListener("focusin", light);
  reveal(linked[0]?.dataset.at);
}
