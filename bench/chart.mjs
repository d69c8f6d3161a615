/** An SVG chart with one line for each row: the seconds of the full and of the optimised model, on a logarithmic axis. */
const [LEFT, WIDTH, TOP, STEP] = [250, 520, 56, 16];
const COLOURS = { full: "#c2571a", optimised: "#1b6ca8" };

export function chart(rows) {
  const exponents = rows.flatMap(({ full, optimised }) => [full, optimised].filter(Boolean).map(Math.log10));
  const [least, most] = [Math.floor(Math.min(...exponents)), Math.floor(Math.max(...exponents)) + 1];
  const x = (seconds) => (LEFT + (WIDTH * (Math.log10(seconds) - least)) / (most - least)).toFixed(1);
  const bottom = TOP + STEP * rows.length;
  const grid = Array.from({ length: most - least + 1 }, (_, i) => Number(`1e${least + i}`)).map(
    (seconds) =>
      `<path d="M${x(seconds)} ${TOP - 10}V${bottom}" stroke="#ddd"/>` +
      `<text x="${x(seconds)}" y="${TOP - 16}" text-anchor="middle">${seconds} s</text>`,
  );
  const lines = rows.map((row, i) => {
    const y = TOP + STEP * i;
    const dot = (model) =>
      row[model] ? `<circle cx="${x(row[model])}" cy="${y}" r="4" fill="${COLOURS[model]}"/>` : "";
    const joint = row.full && row.optimised ? `<path d="M${x(row.full)} ${y}H${x(row.optimised)}" stroke="#999"/>` : "";
    return `<text x="${LEFT - 12}" y="${y + 4}" text-anchor="end">${row.label}</text>${joint}${dot("full")}${dot("optimised")}`;
  });
  const key = (model) => `<tspan fill="${COLOURS[model]}">● ${model}</tspan>`;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${LEFT + WIDTH + 30}" height="${bottom + 6}" font-family="sans-serif" font-size="11">`,
    `<rect width="100%" height="100%" fill="white"/>`,
    `<text x="${LEFT}" y="18" font-size="13">Solve time on the same search tree: ${key("full")} ${key("optimised")}</text>`,
    ...grid,
    ...lines,
    "</svg>\n",
  ].join("\n");
}
