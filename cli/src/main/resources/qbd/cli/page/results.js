import { byId, download, make } from './dom.js';

const result = byId('result', HTMLElement);
const chart = byId('chart', HTMLImageElement);
const command = byId('command', HTMLElement);
/** @type {Partial<import('./api.js').Reply> & {figures?: string}} */
let shown = {};

/** The text output draws its bars with hashes. */
function cell(/** @type {string} */ text, /** @type {number} */ column) {
  if (column < 2 || !/^#+$/.test(text)) return make('td', { className: text.length > 32 ? 'long' : '' }, text);
  const bar = make('span', { className: 'bar' });
  bar.style.width = `${3 * text.length}px`;
  return make('td', {}, bar);
}

/** @param {import('./api.js').Part} part */
function lay({ lines, table, note }) {
  if (lines) return make('div', {}, make('table', { className: 'lines' }, ...lines.map(([label, text]) => make('tr', {}, make('th', {}, label), make('td', {}, text)))));
  if (!table) return make('p', {}, note ?? '');
  const head = make('tr', {}, ...table[0].map((text) => make('th', {}, text)));
  return make('div', {}, make('table', { className: 'table' }, head, ...table.slice(1).map((row) => make('tr', {}, ...row.map(cell)))));
}

/** The single numbers of a solution, where its own CSV lists levels or states. */
function figures(/** @type {import('./api.js').Reply} */ { csv = '', json = '{}' }) {
  if (!/^(level|state),probability\b/.test(csv)) return undefined;
  const { measures = {}, tails = {}, quantiles = {}, wait = {}, sojourn = {}, ...all } = JSON.parse(json);
  const named = (/** @type {string} */ kind, /** @type {object} */ values = {}) => Object.entries(values).map(([at, value]) => [`${kind}:${at}`, value]);
  const rows = [
    ...['load', 'meanLevel', 'levelVariance', 'decayRate', 'lastLevelProbability', 'lossProbability'].filter((name) => name in all).map((name) => [name, all[name]]),
    ...Object.entries(measures),
    ...named('quantile', quantiles),
    ...named('tail', tails),
    ...Object.entries({ wait, sojourn }).flatMap(([name, delay]) => [...named(`${name}Quantile`, delay.quantiles), ...named(`${name}Tail`, delay.tails)]),
  ];
  // A name must not be run by a spreadsheet.
  const lines = rows.map(([name, value]) => `"${String(name).replace(/^[-=+@]/, "'$&").replaceAll('"', '""')}",${value ?? ''}\n`);
  return lines.length ? `figure,value\n${lines.join('')}` : undefined;
}

/** For the moment until the next one comes, the result on show is dimmed and cannot be taken. */
export function awaitResult() {
  result.inert = true;
}

export function clearResult() {
  shown = {};
  result.hidden = true;
}

/**
 * @param {import('./api.js').Reply} reply
 * @param {string} words the command that gives the same
 * @param {boolean} leads whether the first part stands above the chart
 */
export function showResult(reply, words, leads) {
  shown = { ...reply, figures: figures(reply) };
  result.hidden = result.inert = false;
  command.textContent = words;
  const parts = (reply.outline ?? []).map(lay);
  byId('lead', HTMLElement).replaceChildren(...parts.splice(0, leads && (reply.outline?.[0]?.table?.length ?? 0) < 8 ? 1 : 0));
  byId('outline', HTMLElement).replaceChildren(...parts);
  byId('save-figures', HTMLElement).hidden = !shown.figures;
  byId('save-csv', HTMLElement).textContent = shown.figures ? 'Probabilities as CSV' : 'CSV';
  byId('plot', HTMLElement).hidden = byId('save-svg', HTMLElement).hidden = !reply.svg;
  if (reply.svg) {
    URL.revokeObjectURL(chart.src);
    chart.src = URL.createObjectURL(new Blob([reply.svg], { type: 'image/svg+xml' }));
  }
}

for (const [kind, name] of /** @type {const} */ ([['csv', 'result.csv'], ['json', 'result.json'], ['svg', 'result.svg'], ['figures', 'figures.csv']])) {
  byId(`save-${kind}`, HTMLElement).addEventListener('click', () => download(name, shown[kind] ?? ''));
}
byId('copy', HTMLElement).addEventListener('click', async () => {
  getSelection()?.selectAllChildren(command);
  await navigator.clipboard.writeText(command.textContent ?? '');
  byId('status', HTMLElement).textContent = 'Copied';
});
