import { read } from './fields.js';
import { change, state, value } from './state.js';

/**
 * @typedef {import('./fields.js').Field} Field
 * @typedef {import('./messages.js').Message} Message
 */

/** For each letter of Kendall's notation: its name, what it takes, and an example with a mean rate near 1. */
const KINDS = {
  M: ['M: random', 'A rate, or a mean time', ''],
  D: ['D: constant', 'A rate, or the time', ''],
  G: ['G: general', 'Moments or a distribution', 'mean=1,sd=1.5'],
  E2: ['E2: Erlang', 'A rate, or a mean time', ''],
  E5: ['E5: Erlang', 'A rate, or a mean time', ''],
  H: ['H: hyperexponential', 'Probabilities; rates', '[0.9,0.1];[1.8,0.2]'],
  PH: ['PH: phase-type', 'Starting vector; matrix', '[1,0];[-2,2;0,-2]'],
  MMPP: ['MMPP: modulated', 'Generator; rates', '[-1,1;2,-2];[0.2,2]'],
  MAP: ['MAP', 'D0; D1', '[-2,1;0,-1];[1,0;0.5,0.5]'],
};
const SIDES = { arrival: ['Arrivals', '300/h'], service: ['Service', '3min'] };
const COUNTS = ['servers', 'places', 'population'];

/** @param {Omit<Field, 'key'>} field @returns {Field} */
const ofQueue = (field) => ({ ...field, key: `queue/${field.id}` });

const COMMON = [
  ofQueue({ id: 'servers', label: 'Servers', usual: '18' }),
  ofQueue({ id: 'within', option: 'times', label: 'Served within', usual: '20s', hint: 'at once' }),
  ofQueue({ id: 'places', label: 'Places in all', hint: 'no limit' }),
  ofQueue({ id: 'patience', option: 'patience', label: 'Patience', hint: 'nobody gives up' }),
];
export const RARE = [
  ofQueue({ id: 'population', label: 'Population', hint: 'no limit' }),
  ofQueue({ id: 'order', option: 'order', label: 'Order of the classes', kind: 'choice', usual: 'first-come', choices: { 'first-come': 'First come', priority: 'Priority', preemptive: 'Priority that interrupts' } }),
  ofQueue({ id: 'classes', option: 'class', label: 'Classes: a name, arrivals and service in each line', kind: 'text', hint: 'gold:60/h:3min\nbulk:240/h:3min', wide: true }),
];

/** @param {string} id */
export const typed = (id) => read(/** @type {Field} */ ([...queueFields(), ...RARE].find((field) => field.id === id)));
export const classes = () => read(RARE[2]).split('\n').map((line) => line.trim()).filter(Boolean);

/** An example for another letter, which keeps the mean or the units of the rate that was typed. */
function example(/** @type {string} */ letter, /** @type {string} */ rate) {
  const plain = KINDS[/** @type {keyof typeof KINDS} */ (letter)][2];
  if (letter === 'G') return /^[\d.]+ *[a-z]+$/.test(rate) ? `mean=${rate},sd=${rate}` : `rate=${rate},scv=1.5`;
  return /[a-z]$/.test(rate) ? plain.replace(/^(\[0\.9,0\.1\]|\[1,0\])|[\d.]+/g, (number, shares) => (shares ? number : `${number}/min`)) : plain;
}

/**
 * @param {string} side
 * @param {File} file
 */
async function takeLog(side, file) {
  document.body.ariaBusy = 'true';
  const bytes = new Uint8Array(await file.arrayBuffer());
  const parts = [];
  for (let i = 0; i < bytes.length; i += 8192) parts.push(String.fromCharCode(...bytes.subarray(i, i + 8192)));
  const log = parts.join('');
  const other = value(`queue/${side === 'arrival' ? 'service' : 'arrival'}/G`);
  const logs = Object.fromEntries(Object.entries(state.logs).filter(([name]) => `${other} ${classes()}`.includes(`@${name}`)));
  const name = (logs[file.name] ?? log) === log ? file.name : `${side}-${file.name}`;
  change({ logs: { ...logs, [name]: log }, values: { ...state.values, [`queue/${side}-kind`]: 'G', [`queue/${side}/G`]: `@${name}` } });
}

/** The letters that take one rate share it, and each other keeps its own text. @returns {Field[]} */
export function queueFields() {
  const choices = Object.fromEntries(Object.entries(KINDS).map(([letter, [name]]) => [letter, name]));
  const sides = Object.entries(SIDES).flatMap(([side, [label, usual]]) => {
    const kind = ofQueue({ id: `${side}-kind`, label, kind: 'choice', usual: 'M', choices });
    const letter = read(kind);
    const [, takes, own] = KINDS[/** @type {keyof typeof KINDS} */ (letter)];
    const rate = `queue/${side}/rate`;
    const key = own ? `queue/${side}/${letter}` : rate;
    const onFile = (/** @type {File} */ file) => takeLog(side, file);
    return [kind, { id: side, key, option: side, label: takes, usual: own ? example(letter, value(rate, usual).trim()) : usual, onFile }];
  });
  return [...sides.filter((field) => field.kind || !classes().length), ...COMMON];
}

/** Whether its rates have units, so that every time needs one. */
export function hasUnits() {
  return /\d *\/? *[a-z]{1,7}\b(?!\()|@/.test(classes().length ? classes()[0].replace(/^[^:]*/, '') : `${typed('arrival')} ${typed('service')}`);
}

/**
 * What the page can tell is wrong without asking.
 * @param {string[]} varied
 * @returns {Message[]}
 */
function problems(varied) {
  /** @type {Record<string, string | false>} */
  const found = {};
  for (const id of COUNTS.filter((count) => !varied.includes(count))) {
    const valid = /^(0*[1-9]\d*|inf)$/.test(typed(id)) || (!typed(id) && id !== 'servers');
    found[id] = !valid && `Give a whole number from 1, or inf for no limit.`;
  }
  found.places ||= !varied.includes('servers') && Number(typed('places') || Infinity) < Number(typed('servers'))
    && `The places include those in service, so they are at least the ${typed('servers')} servers.`;
  found.patience = /^(-|[0.]+ *[a-z]+$)/.test(typed('patience')) && 'Give a time above 0, or leave this empty if nobody gives up.';
  for (const side of classes().length ? [] : Object.keys(SIDES)) {
    const text = typed(side);
    if (!text || /^[A-Za-z ]+$/.test(text)) found[side] = `Give a rate such as 300/h, or a mean time such as 3min${text ? `, not “${text}”` : ''}.`;
    else if (text.startsWith('@') && !Object.keys(state.logs).some((name) => text.startsWith(`@${name}`))) found[side] = 'Choose this log with “Use a log”.';
  }
  return Object.entries(found).flatMap(([id, text]) => (text ? [{ id, text }] : []));
}

/**
 * @param {string[]} varied the counts become constants if they are among these
 * @returns {import('./question.js').Chosen}
 */
export function chosenQueue(varied) {
  const counts = COUNTS.map((id) => (varied.includes(id) ? id : typed(id)));
  const name = [typed('arrival-kind'), typed('service-kind'), counts[0], counts[1] || (counts[2] && 'inf'), counts[2]].filter(Boolean).join('/');
  /** @type {import('./api.js').Fields} */
  const rates = classes().length ? [] : Object.keys(SIDES).map((side) => [side, typed(side)]);
  /** @type {import('./api.js').Fields} */
  const options = classes().map((line) => ['class', line]);
  if (options.length) options.push(['order', typed('order')]);
  if (typed('patience')) options.push(['patience', typed('patience')]);
  /** @type {import('./api.js').Fields} */
  const logs = Object.entries(state.logs)
    .filter(([log]) => [...rates, ...options].some(([, text]) => text.includes(`@${log}`)))
    .flatMap(([log, bytes]) => /** @type {import('./api.js').Fields} */ ([['log-name', log], ['log', bytes]]));
  return {
    fields: [['name', name], ...rates, ...logs],
    words: [name, ...rates.flatMap(([side, text]) => [`--${side}`, text])],
    options,
    problems: problems(varied),
  };
}
