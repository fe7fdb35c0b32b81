// Lists the pages that hold every word of the query. sections.js calls it, on the search page.
function showSearchResults(pages) {
  const query = (new URLSearchParams(location.search).get("q") ?? "").trim();
  const results = document.querySelector("#search-results");
  document.querySelector(".bd-search-container input").value = query;
  if (!query) return;

  const literal = (word) => word.replace(/[.*+?^${}()|[\]\\]/g, "\\$&");
  // A word matches from its start and with any ending; a number matches whole, or with more decimals.
  function pattern(word) {
    if (/^\d+$/.test(word)) return `(?<![\\d.])${word}(?!\\d)`;
    const stem = word.replace(/(?<=\p{L}{4})(ing|ed|es|s)$/u, "");
    return `(?<![\\p{L}\\d])${literal(stem)}`;
  }
  const spelt = query.replace(/\bdelta[ _]?(?=[qatv]\b)/gi, "Δ").replace(/["“”]|[,.?;:](?=\s|$)/g, "");
  const terms = (spelt.trim() || query).split(/\s+/).map((word) => new RegExp(pattern(word), "giu"));
  const count = (text, term) => text.match(term)?.length ?? 0;
  // A heading says what a section is about, and code or a table only mentions things.
  const weight = (part, term) =>
    20 * count(part.heading, term) + count(part.text, term) + 0.1 * count(part.listings, term);
  const score = (parts) => terms.reduce(
    (product, term) => product * parts.reduce((sum, part) => sum + weight(part, term), 0), 1,
  );
  const length = (parts) => parts.reduce((sum, part) => sum + part.text.length, 2000);
  const inTitle = ([top]) => terms.filter((term) => count(top.heading, term)).length;
  const rank = (parts) => (3 ** inTitle(parts) * score(parts) ** (1 / terms.length)) / length(parts) ** 0.4;

  const add = (parent, tag, properties) =>
    parent.appendChild(Object.assign(document.createElement(tag), properties));
  const found = Object.entries(pages)
    .map(([name, parts]) => ({ name, parts, rank: rank(parts) }))
    .filter((page) => page.rank > 0)
    .sort((a, b) => b.rank - a.rank);
  add(results, "p", {
    role: "status",
    textContent: found.length
      ? `${found.length} ${found.length > 1 ? "pages have" : "page has"} “${query}”.`
      : `No page has “${query}”. Try fewer words.`,
  });
  const list = add(results, "ul", { className: "search" });
  const nearness = (part) => score([part]) || weight(part, terms[0]) / 1e6;
  for (const { name, parts } of found) {
    const best = parts.reduce((a, b) => (nearness(b) > nearness(a) ? b : a));
    const item = add(list, "li"), headings = new Set([parts[0].heading, best.heading]);
    add(item, "a", { href: `${name}.html#${best.anchor}`, textContent: [...headings].join(" › ") });
    const text = count(best.text, terms[0]) || !count(best.listings, terms[0]) ? best.text : best.listings;
    const start = text.lastIndexOf(" ", text.search(terms[0]) - 80) + 1;
    const excerpt = text.slice(start, start + 240);
    add(item, "p", { className: "context", textContent: `${start ? "… " : ""}${excerpt} …` });
  }
}
