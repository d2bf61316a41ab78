"use strict";
// The page reads without this script, which adds the filters and opens results for links and for print.
(() => {
  const all = (selector, root = document) => [...root.querySelectorAll(selector)];
  const plain = (text) => text.toLowerCase().replace(/\s+/g, " ");
  const words = (nodes) => plain(nodes.map((node) => node.textContent).join(" "));
  const form = document.getElementById("Filters");
  const results = all(".result").map((node) => ({
    node,
    text: words(all(":scope > summary > :is(h3, .title), .statement", node)),
    claims: all(".claim", node).map((claim) => ({ node: claim, text: `${plain(claim.dataset.source)} ${words([claim])}` })),
  }));
  let openBeforeFilter = null;

  function filter() {
    const verdicts = all(":checked", form).map((box) => box.value);
    const wanted = plain(form.elements.text.value).trim();
    const active = verdicts.length > 0 || wanted !== "";
    if (active) openBeforeFilter ??= results.map(({ node }) => node.open);
    let shown = 0;
    let total = 0;
    results.forEach(({ node, text, claims }, index) => {
      const before = shown;
      for (const claim of claims) {
        const matches =
          (verdicts.length === 0 || verdicts.includes(claim.node.dataset.verdict)) &&
          (text.includes(wanted) || claim.text.includes(wanted));
        claim.node.classList.toggle("filtered", !matches);
        shown += matches;
        total += 1;
      }
      for (const part of all(".part", node)) {
        part.classList.toggle("filtered", !part.querySelector(".claim:not(.filtered)"));
      }
      node.classList.toggle("filtered", active && shown === before);
      node.classList.toggle("narrowed", active && shown - before < claims.length);
      if (openBeforeFilter) node.open = active ? shown > before : openBeforeFilter[index];
    });
    if (!active) openBeforeFilter = null;
    form.elements.shown.textContent = active ? `Claims shown: ${shown} of ${total}` : "";
  }

  function clear() {
    for (const box of all(":checked", form)) box.checked = false;
    form.elements.text.value = "";
    filter();
  }

  function reveal(hash) {
    // Unlike decodeURIComponent, URLSearchParams does not throw on a mangled link.
    const target = hash && document.getElementById(new URLSearchParams(`id=${hash.slice(1)}`).get("id"));
    const result = target && target.closest(".result");
    if (!result) return;
    const isClaim = target.matches(".claim");
    if (target.closest(".filtered") || (!isClaim && result.matches(".narrowed"))) clear();
    result.open = true;
    (isClaim ? target : result).scrollIntoView();
  }

  form.hidden = false;
  form.addEventListener("input", filter);
  form.addEventListener("submit", (event) => event.preventDefault());
  form.addEventListener("reset", clear);
  form.elements.unfold.addEventListener("click", () => results.forEach(({ node }) => (node.open = true)));
  form.elements.fold.addEventListener("click", () => results.forEach(({ node }) => (node.open = false)));

  // A second click on the same link changes no hash, so clicks are watched too.
  document.addEventListener("click", (event) => reveal(event.target.closest("a[href^='#']")?.getAttribute("href")));
  addEventListener("hashchange", () => reveal(location.hash));
  reveal(location.hash);

  for (const node of all(".graph a")) {
    const id = node.getAttribute("href").slice(1);
    const own = all(".arrow").filter(({ dataset }) => dataset.cited === id || dataset.citing === id);
    for (const [type, lit] of [["pointerenter", true], ["focus", true], ["pointerleave", false], ["blur", false]]) {
      node.addEventListener(type, () => own.forEach((arrow) => arrow.classList.toggle("lit", lit)));
    }
  }

  let openedForPrint = [];
  addEventListener("beforeprint", () => {
    openedForPrint = all("details:not([open])");
    for (const node of openedForPrint) node.open = true;
  });
  addEventListener("afterprint", () => openedForPrint.forEach((node) => (node.open = false)));
})();
