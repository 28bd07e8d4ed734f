import { byId, make } from './dom.js';
import { servers, within } from './queue.js';

/**
 * @typedef {{option: string, label: string, hint?: string, usual?: string, kind?: 'flag' | 'text'}} Field
 * @typedef {{title: string, command: string, fields: Field[]}} Task
 */

/** @type {Field} */
const MEASURE = { option: 'measure', label: 'One more measure', hint: 'busy=L>0' };
/** @type {Field} */
const SHOW = { option: 'show', label: 'Figures', hint: 'meanLevel,tail:20' };
/** @type {Field} */
const START = { option: 'start', label: 'Start', hint: 'L=5' };

/** @type {Task[]} */
const TASKS = [
  { title: 'Solve', command: 'solve', fields: [MEASURE, { option: 'tail', label: 'Tails above', hint: '10,100' }, { option: 'times', label: 'Sojourn longer than', hint: '1,10' }, { option: 'closed-classes', label: 'Each closed class', kind: 'flag' }] },
  { title: 'Staff', command: 'sweep', fields: [{ option: 'seek', label: 'Service level to reach', usual: '80%' }, { option: 'vary', label: 'Servers to try', usual: '1:1000' }] },
  { title: 'Check', command: 'check', fields: [{ option: 'property', label: 'Properties in the language of PRISM, one in a line', kind: 'text', usual: 'P=? [ F<=10 !"init" ]\nS=? [ "init" ]' }, START, { option: 'all-states', label: 'In every state', kind: 'flag' }] },
  { title: 'Passage', command: 'passage', fields: [{ option: 'from', label: 'From level', usual: '0' }, { option: 'to', label: 'To level', usual: '3' }] },
  {
    title: 'Sensitivity',
    command: 'sensitivity',
    fields: [{ option: 'parameter', label: 'By', hint: 'all constants' }, SHOW, { option: 'from', label: 'Passage from level' }, { option: 'to', label: 'To level' }],
  },
  {
    title: 'Perturb',
    command: 'sensitivity',
    fields: [
      { option: 'perturbation-text', label: 'Q̃ of Q + εQ̃, as .qbd, PRISM or JSON; its rates may be negative', kind: 'text', usual: 'TRANSITION (UP, P) RATE 1' },
      { option: 'epsilon', label: 'ε', usual: '0:0.02:0.2' },
      SHOW,
      { option: 'time', label: 'Simulate for the time', hint: 'solve exactly' },
    ],
  },
  {
    title: 'Sweep',
    command: 'sweep',
    fields: [
      { option: 'vary', label: 'A curve for each', hint: 'name=1,2,3' },
      { option: 'vary', label: 'Vary', hint: 'name=from:step:to' },
      SHOW,
      { option: 'seek', label: 'Seek a target', hint: 'meanLevel=10' },
    ],
  },
  {
    title: 'Simulate',
    command: 'simulate',
    fields: [{ option: 'time', label: 'Time', usual: '1e6' }, { option: 'seed', label: 'Seed', hint: '1' }, START, { option: 'batches', label: 'Batches', hint: '40' }, { option: 'warm-up', label: 'Warm-up', hint: 'a tenth of a batch' }],
  },
  { title: 'Transient', command: 'transient', fields: [{ option: 'time', label: 'Times', usual: '1,10,100' }, START, MEASURE] },
  {
    title: 'Compare',
    command: 'compare',
    fields: [{ option: 'methods', label: 'Methods', hint: 'all that apply' }, { option: 'bias', label: 'Stop at the bias', hint: '1e-6' }, { option: 'time-limit', label: 'Seconds for each', usual: '5' }, { option: 'no-shift', label: 'As printed, unshifted', kind: 'flag' }],
  },
];

const forms = TASKS.map(({ fields }) => fields.map((field) => {
  const properties = { name: field.option, value: field.usual ?? '', placeholder: field.hint ?? '', spellcheck: false };
  return field.kind === 'text' ? make('textarea', { ...properties, rows: 3 }) : make('input', { ...properties, type: field.kind ? 'checkbox' : 'text' });
}));
const tabs = TASKS.map(({ title }) => make('button', { type: 'button' }, title));
const varied = forms[TASKS.findIndex(({ title }) => title === 'Sweep')][1];
let current = 0;
let proposed = '';
let queue = false;
const STAFF = TASKS.findIndex(({ title }) => title === 'Staff');

/** Only a queue can be staffed. */
export function offerTasks(/** @type {boolean} */ forQueue) {
  queue = forQueue;
  tabs[STAFF].hidden = !queue;
  if (!queue && current === STAFF) show(0);
}

/** Times that nobody has typed get a unit if the model needs one. */
function proposeTimes(/** @type {boolean} */ seconds) {
  TASKS.forEach(({ fields }, i) => fields.forEach(({ option, usual }, j) => {
    if (option === 'time' && usual && [usual, `${usual}min`].includes(forms[i][j].value)) forms[i][j].value = seconds ? `${usual}min` : usual;
  }));
}

/**
 * Proposes a sweep of a queue's servers, or else of the first constant that is likely a rate, unless the user has written one.
 * @param {import('./api.js').Constant[]} constants
 * @param {boolean} seconds whether the model's times have units
 */
export function proposeSweep(constants, seconds) {
  proposeTimes(seconds);
  const constant = constants.find(({ value, whole }) => !whole && value > 0 && value < 10) ?? constants[0];
  const written = varied.value !== proposed && varied.value.trim() !== '';
  if (queue && !written) {
    varied.value = proposed = `servers=${Math.max(1, servers() - 4)}:${servers() + 6}`;
  } else if (constant && !written && !constants.some(({ name }) => varied.value.startsWith(`${name}=`))) {
    const step = constant.whole ? 1 : Number((constant.value / 20).toPrecision(1)) || 0.1;
    varied.value = `${constant.name}=${step}:${step}:${constant.value || 1}${constant.unit}`;
    proposed = varied.value;
  }
}

/** The names of the constants that the current task varies. */
export function variedNames() {
  return task().options.filter(([name]) => name === 'vary').map(([, axis]) => axis.split('=')[0].trim());
}

/** @returns {{command: string, options: import('./api.js').Fields}} */
export function task() {
  /** @type {import('./api.js').Fields} */
  const options = [];
  for (const input of forms[current]) {
    const flag = input instanceof HTMLInputElement && input.type === 'checkbox';
    if (flag ? input.checked : input.value.trim()) options.push([input.name, flag ? '' : input.value.trim()]);
  }
  if (current === STAFF) {
    const [share, range] = forms[STAFF].map((input) => input.value.trim());
    return { command: 'sweep', options: [['vary', `servers=${range}`], ['seek', `serviceLevel:${within() || 0}>${share}`]] };
  }
  const change = options.find(([name]) => name === 'perturbation-text')?.[1];
  if (change) {
    options.push(['perturbation', `perturbation.${change.startsWith('{') ? 'json' : /\bendmodule\b/.test(change) ? 'sm' : 'qbd'}`]);
    if (options.some(([name]) => name === 'time')) options.push(['simulate', '']);
  }
  return { command: TASKS[current].command, options };
}

/** @param {number} index */
function show(index) {
  current = index;
  tabs.forEach((tab, i) => (tab.ariaCurrent = String(i === index)));
  byId('options', HTMLElement).replaceChildren(
    ...TASKS[index].fields.map((field, i) => make('label', { className: field.kind === 'text' ? 'wide' : '' }, field.label, forms[index][i])),
  );
}

/** @param {() => void} onChange */
export function startTasks(onChange) {
  tabs.forEach((tab, index) => tab.addEventListener('click', () => {
    show(index);
    onChange();
  }));
  byId('tabs', HTMLElement).append(...tabs);
  show(0);
}
