import { read } from './fields.js';
import { isQueue, language } from './models.js';
import { classes, hasUnits, typed } from './queue.js';
import { enter, state } from './state.js';

/**
 * @typedef {import('./fields.js').Field} Field
 * @typedef {import('./api.js').Fields} Fields
 * @typedef {import('./api.js').Facts} Facts
 * @typedef {Omit<Field, 'key'> & {needed?: string, own?: boolean}} Entry a field of a task. An own one is not passed on as it is
 * @typedef {{command: string, entries: Entry[], more?: (typed: Record<string, string>) => Fields, wrong?: (typed: Record<string, string>) => Record<string, string | false>}} Task
 */

const FORECAST = `time,calls,aht
08:00,40,180
08:30,75,180
09:00,120,185
09:30,150,190
10:00,160,190
10:30,145,185
11:00,110,180
11:30,70,175`;

/** @param {string} option @param {string} label @param {Partial<Entry>} more @returns {Entry} */
const entry = (option, label, more = {}) => ({ id: option, option, label, ...more });
const flag = (/** @type {string} */ option, /** @type {string} */ label) => entry(option, label, { kind: 'flag' });
const MEASURE = entry('measure', 'One more measure', { hint: 'name=expression' });
const SHOW = entry('show', 'Figures', { hint: 'meanLevel,tail:20' });
const START = entry('start', 'Start', { hint: 'x=5, or long-run' });
const TARGETS = [
  entry('seek', 'Service level to reach', { usual: '80%', own: true, needed: 'Give the share to serve in time, such as 80%.' }),
  { id: 'quitting', label: 'Most who may give up', hint: 'any share', own: true },
];

/** 80 and 0.8 both mean 80%. */
function share(/** @type {string} */ text) {
  const number = /^[\d.]+ *%?$/.test(text) ? parseFloat(text) : NaN;
  return text.endsWith('%') || number >= 1 ? number : Number((100 * number).toPrecision(12));
}

/** @param {Record<string, string>} values @returns {Fields} */
function targets({ seek, quitting }) {
  /** @type {Fields} */
  const options = [['seek', `serviceLevel:${typed('within') || 0}>${share(seek)}%`]];
  return quitting ? [...options, ['seek', `abandonment<${share(quitting)}%`]] : options;
}

/** @param {Record<string, string>} values */
function wrongTargets({ seek, quitting }) {
  const wrong = (/** @type {string} */ text) => Boolean(text) && !(share(text) > 0 && share(text) < 100) && 'Give a share between 0% and 100%.';
  return { seek: wrong(seek), quitting: wrong(quitting) };
}

/** @param {string} label @param {string} usual @param {string} hint @returns {Entry} */
function schedule(label, usual, hint) {
  return entry('schedule', label, { kind: 'text', usual, hint, own: true, wide: true, needed: 'Type or open a table with a row for each interval.' });
}

/** @param {Record<string, string>} values @returns {Fields} */
const scheduled = (values) => [['schedule', 'schedule.csv'], ['schedule-text', values.schedule]];

/** A range of a queue's servers, or else of the first constant that is likely a rate. */
function proposedRange(/** @type {Facts} */ { constants }) {
  if (isQueue()) return `servers=${Math.max(1, (Number(typed('servers')) || 1) - 4)}:${Math.min(Number(typed('places')) || Infinity, (Number(typed('servers')) || 1) + 6)}`;
  const constant = constants.find(({ value, whole }) => !whole && value > 0 && value < 10) ?? constants[0];
  if (!constant) return '';
  const step = constant.whole ? 1 : Number((constant.value / 20).toPrecision(1)) || 0.1;
  return `${constant.name}=${step}:${step}:${constant.value || 1}${constant.unit}`;
}

/** Two intervals, in the second of which the first constant that is likely a rate is halved. */
function proposedSchedule(/** @type {Facts} */ { constants, seconds }) {
  const constant = constants.find(({ value, whole }) => !whole && value > 0);
  const unit = seconds ? 'min' : '';
  return constant ? `until,${constant.name}\n10${unit},${constant.value}${constant.unit}\n20${unit},${constant.value / 2}${constant.unit}` : '';
}

/**
 * What can be asked of a model, by the names of the tabs.
 * @param {Facts} facts
 * @returns {Record<string, Task>}
 */
function tasks(facts) {
  const unit = (isQueue() ? hasUnits() : facts.seconds) ? 'min' : '';
  /** @returns {Fields} */
  const within = () => (isQueue() && typed('within') ? [['times', typed('within')]] : []);
  const tails = entry('tail', 'Tails above the levels', { hint: '10,100' });
  const ofQueue = [flag('simulate', 'Simulate the true times'), flag('exact', 'Never simulate')];
  const ofText = [...(facts.matrix ? [] : [tails, entry('times', 'Sojourn longer than', { hint: '1,10' })]), flag('closed-classes', 'Each closed class')];
  const solving = isQueue() ? [...(classes().length ? [] : [MEASURE, tails]), ...ofQueue] : [MEASURE, ...ofText];
  const servers = () => `servers=1:${Math.min(...[typed('places'), typed('population'), '100000'].map((text) => Number(text) || Infinity))}`;
  /** @type {Record<string, Task | false>} */
  const all = {
    Solve: { command: 'solve', entries: solving, more: within },
    Staff: isQueue() && {
      command: 'sweep',
      entries: TARGETS,
      wrong: wrongTargets,
      more: (values) => [['vary', servers()], ...targets(values), ['show', typed('patience') ? '*,abandonment' : '*']],
    },
    'Staff a day': isQueue() && {
      command: 'staff',
      entries: [schedule('Forecast: the start of each interval, its calls, and their mean handling time in seconds', FORECAST, ''), ...TARGETS],
      wrong: wrongTargets,
      more: (values) => [...scheduled(values), ...targets(values)],
    },
    Check: {
      command: 'check',
      entries: [
        entry('property', 'Properties in the language of PRISM, one in a line', { kind: 'text', wide: true, usual: 'P=? [ F<=10 !"init" ]\nS=? [ "init" ]', needed: 'Type or open some properties.' }),
        START,
        flag('all-states', 'In every state'),
      ],
    },
    Passage: facts.matrix
      ? {
        command: 'check',
        entries: [entry('to', 'To the state with this number', { usual: '1', own: true, needed: 'Give the number of a state.' })],
        wrong: ({ to }) => ({ to: !(/^\d+$/.test(to) && Number(to) >= 1 && Number(to) <= facts.states) && `The states are numbered from 1 to ${facts.states}.` }),
        more: ({ to }) => [['property', `T=? [ F ${facts.variables[0]}=${to} ]`], ['all-states', '']],
      }
      : { command: 'passage', entries: [entry('from', 'From level', { usual: '0', needed: 'Give a level.' }), entry('to', 'To level', { usual: '3', needed: 'Give a level.' })] },
    Sensitivity: facts.constants.length > 0 && {
      command: 'sensitivity',
      entries: [entry('parameter', 'By', { hint: 'all constants' }), SHOW, entry('from', 'Passage from level'), entry('to', 'To level')],
    },
    Perturb: !facts.matrix && {
      command: 'sensitivity',
      entries: [
        entry('perturbation', 'Q̃ of Q + εQ̃, as .qbd, PRISM or JSON; its rates may be negative', {
          kind: 'text',
          wide: true,
          own: true,
          usual: isQueue() || language() === 'qbd' ? `TRANSITION (UP, P) RATE ${unit ? 0.01 : 1}` : '',
          needed: 'Type or open the change of the rates, as a model with the same states.',
        }),
        entry('epsilon', 'ε', { usual: '0:0.02:0.2', needed: 'Give a value, or from:step:to.' }),
        SHOW,
        entry('time', 'Simulate for the time', { hint: 'solve exactly' }),
      ],
      more: ({ perturbation, time }) => {
        /** @type {Fields} */
        const options = [['perturbation', `perturbation.${perturbation.startsWith('{') ? 'json' : /\bendmodule\b/.test(perturbation) ? 'sm' : 'qbd'}`], ['perturbation-text', perturbation]];
        return time ? [...options, ['simulate', '']] : options;
      },
    },
    Sweep: (isQueue() || facts.constants.length > 0) && {
      command: 'sweep',
      entries: [
        entry('vary', 'A curve for each', { id: 'curves', hint: 'name=1,2,3' }),
        entry('vary', 'Vary', { usual: proposedRange(facts), hint: 'name=from:step:to', needed: 'Give a constant and its values, as in name=1:0.5:3.' }),
        SHOW,
        entry('seek', 'Seek a target', { hint: 'meanLevel=10' }),
      ],
      more: within,
    },
    Simulate: {
      command: 'simulate',
      entries: [
        entry('time', 'Time', { usual: `1e5${unit}`, needed: 'Give the time to simulate.' }),
        entry('seed', 'Seed', { hint: '1' }),
        { ...START, hint: 'x=5' },
        entry('batches', 'Batches', { hint: '40' }),
        entry('warm-up', 'Warm-up', { hint: 'a tenth of a batch' }),
      ],
    },
    Transient: { command: 'transient', entries: [entry('time', 'Times', { usual: `1,10,100${unit}`, needed: 'Give some times.' }), START, MEASURE] },
    Schedule: (isQueue() || facts.constants.length > 0) && {
      command: 'transient',
      entries: [schedule('The end of each interval as until, and its constants; or a forecast', proposedSchedule(facts), 'until,name\n10,1\n20,2'), START],
      more: (values) => [...scheduled(values), ...within()],
    },
    Compare: {
      command: 'compare',
      entries: [
        entry('methods', 'Methods', { hint: 'all that apply' }),
        entry('bias', 'Stop at the bias', { hint: 'each by its own rule' }),
        entry('time-limit', 'Seconds for each', { usual: '2' }),
        flag('no-shift', 'As printed, unshifted'),
      ],
    },
  };
  const offered = Object.entries(all).filter(([tab, task]) => task && !(isQueue() && classes().length && !['Solve', 'Staff', 'Sweep'].includes(tab)));
  return /** @type {Record<string, Task>} */ (Object.fromEntries(offered));
}

/**
 * The tab on show, with its fields and what they ask.
 * @param {Facts} facts
 */
export function currentTask(facts) {
  const all = tasks(facts);
  const tab = state.tab in all ? state.tab : 'Solve';
  const { command, entries, more, wrong } = all[tab];
  const fields = entries.map((each) => {
    const key = `${state.model}/${tab}/${each.id}`;
    const onFile = async (/** @type {File} */ file) => enter({ [`${state.model}/${state.tab}/${each.id}`]: await file.text() });
    return { ...each, id: `task-${each.id}`, key, onFile: each.kind === 'text' ? onFile : undefined };
  });
  const values = Object.fromEntries(fields.map((field, i) => [entries[i].id, read(field)]));
  /** @type {import('./messages.js').Message[]} */
  const problems = fields.filter((field) => field.needed && !read(field)).map(({ id, needed }) => ({ id, text: needed ?? '', level: 'hint' }));
  for (const [id, text] of Object.entries(problems.length ? {} : wrong?.(values) ?? {})) {
    if (text) problems.push({ id: `task-${id}`, text });
  }
  /** @type {Fields} */
  const options = fields.filter((field) => !field.own && read(field)).map((field) => [field.option ?? '', field.kind === 'flag' ? '' : read(field)]);
  return { tabs: Object.keys(all), tab, command, fields, problems, options: [...options, ...(more?.(values) ?? [])] };
}
