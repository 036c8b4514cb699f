// A profile as a picture. Where windows share a column, the line is their mean and the band their extremes.

import { escapeXml } from './escape.js';
import { formatNumber, formatSize } from './numbers.js';
import { caption, endOf, headline, type Profile, summarize, toColumns } from './profile.js';

const WIDTH = 920;
const HEIGHT = 380;
const PLOT = { left: 80, top: 76, width: 800, height: 250 };
const POSITION_TICKS = 4;
const TITLE_CHARACTERS = 80;
const INK = '#1f5fa8';

/** A round distance that cuts 0 to `most` into at most five parts. */
function tickSpacing(most: number): number {
  const unit = 10 ** Math.max(0, Math.floor(Math.log10(most / 5)));
  return unit * ([1, 2, 5].find((multiple) => 5 * multiple * unit >= most) ?? 10);
}

/** The end of a long path says more than its start. */
function shorten(name: string): string {
  const characters = [...name];
  return characters.length > TITLE_CHARACTERS ? `…${characters.slice(-TITLE_CHARACTERS).join('')}` : name;
}

export function* profileSvg(profile: Profile, name: string): Generator<string> {
  const columns = toColumns(profile.counts, Math.min(profile.counts.length, PLOT.width));
  const { most } = summarize(profile.counts);
  const spacing = tickSpacing(most);
  const top = Math.ceil(most / spacing) * spacing;
  const bottom = PLOT.top + PLOT.height;
  const x = (share: number): string => (PLOT.left + share * PLOT.width).toFixed(1);
  const y = (count: number): string => (bottom - (count / top) * PLOT.height).toFixed(1);
  const steps = (field: 'least' | 'mean' | 'most'): string[] =>
    columns.flatMap((column, i) => [i, i + 1].map((edge) => `${x(edge / columns.length)},${y(column[field])}`));

  yield `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${HEIGHT}" viewBox="0 0 ${WIDTH} ${HEIGHT}"`;
  yield '  role="img" font-family="sans-serif" font-size="13" fill="#333">';
  yield `<title>${escapeXml(name)}: ${headline(profile)}</title>`;
  yield '<rect width="100%" height="100%" fill="#fff"/>';
  yield `<text x="${PLOT.left}" y="30" font-size="17" font-weight="bold">${escapeXml(shorten(name))}</text>`;
  yield `<text x="${PLOT.left}" y="54">${headline(profile)}. ${caption(profile)}</text>`;
  for (let count = 0; count <= top; count += spacing) {
    yield `<path d="M${PLOT.left} ${y(count)}h${PLOT.width}" stroke="${count === 0 ? '#333' : '#ddd'}"/>`;
    yield `<text x="${PLOT.left - 8}" y="${y(count)}" dy="4" text-anchor="end">${formatNumber(count)}</text>`;
  }
  for (let tick = 0; tick <= POSITION_TICKS; tick++) {
    const share = tick / POSITION_TICKS;
    const position = Math.round(profile.start + share * (endOf(profile) - profile.start));
    yield `<path d="M${x(share)} ${bottom}v5" stroke="#333"/>`;
    yield `<text x="${x(share)}" y="${bottom + 20}" text-anchor="middle">${formatSize(position)}</text>`;
  }
  yield `<text x="${x(0.5)}" y="${bottom + 42}" text-anchor="middle">position in the text</text>`;
  yield `<polygon points="${[...steps('most'), ...steps('least').reverse()].join(' ')}" fill="${INK}" opacity="0.25"/>`;
  yield `<polyline points="${steps('mean').join(' ')}" fill="none" stroke="${INK}" stroke-width="1.5"/>`;
  yield '</svg>';
}
