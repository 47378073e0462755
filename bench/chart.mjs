const ROW = 26;
const PANEL = 130;
const LEFT = 170;

/** Draws our round-trip time as a share of the peer's: a row for each comparison, a panel for each workload. */
export function drawChart(workloads, rows) {
  const top = 74;
  const [width, height] = [LEFT + PANEL * workloads.length, top + ROW * rows.length + 30];
  const scale = (PANEL - 20) / Math.max(1.1, ...rows.flatMap(({ ratios }) => ratios.filter(Boolean)));
  const text = (x, y, content, extra = '') => `<text x="${x.toFixed(0)}" y="${y}" ${extra}>${content}</text>`;
  const parts = [
    `<rect width="${width}" height="${height}" fill="#fff"/>`,
    text(12, 26, "Round-trip time as a share of the peer's. Shorter is faster.", 'font-size="15" font-weight="bold"'),
    ...rows.map(({ label }, row) => text(12, top + ROW * row + 14, label)),
  ];
  for (const [column, workload] of workloads.entries()) {
    const x = LEFT + PANEL * column;
    const peer = (x + scale).toFixed(1);
    parts.push(
      text(x, top - 12, workload, 'font-weight="bold"'),
      `<path d="M${peer} ${top - 4}v${ROW * rows.length + 2}" stroke="#888" stroke-dasharray="3 3"/>`,
      text(x + scale, height - 14, 'peer', 'text-anchor="middle" fill="#666"'),
    );
    for (const [row, { ratios }] of rows.entries()) {
      const [ratio, y] = [ratios[column], top + ROW * row];
      if (!ratio) continue;
      parts.push(
        `<rect x="${x}" y="${y}" width="${(ratio * scale).toFixed(1)}" height="18" fill="${ratio <= 1 ? '#1f6fb2' : '#b85c00'}"/>`,
        ratio * scale < 32
          ? text(x + ratio * scale + 4, y + 14, ratio.toFixed(2))
          : text(x + 4, y + 14, ratio.toFixed(2), 'fill="#fff"'),
      );
    }
  }
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" font-family="sans-serif" font-size="12" fill="#222">\n${parts.join('\n')}\n</svg>\n`;
}
