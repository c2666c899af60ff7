// What the reader has asked for, and the rows that answer it. Rows are positions in `values`.
function makeChoice({ objectives, resolution }, { values, knee, spread, shortlists }) {
  const F = values.map((row) => row.map((value, m) => value * objectives[m].sign));
  const low = objectives.map((_, m) => F.reduce((least, f) => Math.min(least, f[m]), Infinity));
  const span = low.map((least, m) => F.reduce((most, f) => Math.max(most, f[m]), least) - least);
  const choice = {
    wish: objectives.map((objective) => objective.wish),
    ranges: objectives.map(() => [null, null]),
    size: null, // a position in `shortlists`
    pinned: [],
  };
  let ranked = {};

  // The closed formula of order_by_reference in pruning/choice.py.
  function byWish() {
    const varying = [...span.keys()].filter((m) => span[m] > 0);
    const named = varying.filter((m) => choice.wish[m] !== null);
    const free = varying.filter((m) => choice.wish[m] === null);
    const scores = F.map((f) => {
      const scaled = (m) => (f[m] - low[m]) / span[m];
      const shortfall = (m) => (f[m] - choice.wish[m] * objectives[m].sign) / span[m];
      return [
        Math.max(free.length ? 0 : -Infinity, ...named.map(shortfall)),
        Math.max(0, ...free.map(scaled)),
        varying.reduce((sum, m) => sum + scaled(m), 0),
      ].map((score) => Math.floor(score * resolution + 0.5));
    });
    const compare = (a, b) => a[0] - b[0] || a[1] - b[1] || a[2] - b[2];
    return [...F.keys()].sort((i, j) => compare(scores[i], scores[j]) || i - j);
  }

  choice.answer = () => {
    const hasWish = choice.wish.some((value) => value !== null);
    const key = JSON.stringify(choice.wish);
    if (ranked.key !== key) ranked = { key, order: hasWish ? byWish() : knee };
    const within = values.map((row) =>
      choice.ranges.every(
        ([from, to], m) => row[m] >= (from ?? -Infinity) && row[m] <= (to ?? Infinity),
      ),
    );
    const inside = ranked.order.filter((row) => within[row]);
    const stored = shortlists[choice.size];
    let listed = inside;
    if (stored && stored.length < inside.length) {
      const few = inside.length === F.length ? stored : spread.filter((row) => within[row]);
      const kept = new Set(few.slice(0, stored.length));
      listed = inside.filter((row) => kept.has(row));
    }
    return { hasWish, inside, listed, isShort: listed !== inside, best: listed[0] };
  };
  return choice;
}

function numberText(value) {
  // Six digits, or more if those would not reach the cents of a price.
  const digits =
    Math.abs(value) < 1e4 ? 6 : Math.min(15, Math.floor(Math.log10(Math.abs(value))) + 3);
  return String(Number(value.toPrecision(digits)));
}

function amount(value, { unit }) {
  const text = numberText(value);
  if (/^[$€£¥₹]$/.test(unit)) return unit + text;
  return unit === "" || unit === "%" ? text + unit : `${text} ${unit}`;
}

function counted(count, noun = "row") {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}
