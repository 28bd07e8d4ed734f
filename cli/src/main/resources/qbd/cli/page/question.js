import { chosenText, isQueue, text } from './models.js';
import { chosenQueue, classes, queueFields, RARE } from './queue.js';
import { movedConstants, openConstants, settings } from './sliders.js';
import { currentTask } from './tasks.js';

/**
 * @typedef {import('./api.js').Fields} Fields
 * @typedef {import('./messages.js').Message} Message
 * @typedef {{fields: Fields, words: string[], options: Fields, problems: Message[], unsaved?: string}} Chosen a model, for the server and as words of a command
 */

/** The texts that a command would take from a file. */
const FILES = ['perturbation', 'schedule'];

/** @param {string} word */
function quoted(word) {
  return /^[\w./:,=+%@-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

/**
 * @param {import('./sliders.js').Constant[]} constants
 */
const distinct = (constants) => constants.filter(({ name }, i) => constants.findIndex((each) => each.name === name) === i);

/**
 * All that follows from the state: the fields on show, what is wrong with them, the requests, and the command that gives the same.
 * @param {import('./api.js').Facts} facts what the server last said of the model
 */
export function question(facts) {
  const task = currentTask(facts);
  const varied = task.options.filter(([name]) => name === 'vary').map(([, axis]) => axis.split('=')[0].trim());
  if (task.command === 'staff') varied.push('servers');
  const model = isQueue() ? chosenQueue(varied) : chosenText();
  const open = isQueue() ? [] : openConstants(text());
  const ofProperties = openConstants(task.options.find(([name]) => name === 'property')?.[1] ?? '');
  const constants = distinct([...open, ...facts.constants, ...ofProperties]);
  const ofModel = settings(distinct([...open, ...movedConstants(facts.constants)]));
  const given = settings(constants.filter(({ name }) => !varied.includes(name)));
  const options = [...given.options, ...model.options, ...task.options];
  const words = options.filter(([name]) => !name.endsWith('-text')).flatMap(([name, value]) => (value ? [`--${name}`, value] : [`--${name}`]));
  const unsaved = [model.unsaved, ...options.filter(([name]) => FILES.includes(name)).map(([, file]) => file)].filter(Boolean);
  /** @type {Fields} */
  const anyCounts = isQueue() ? varied.filter((name) => model.words[0].split('/').includes(name)).map((name) => ['set', `${name}=${name === 'servers' ? 1 : 1000}`]) : [];
  return {
    task,
    constants,
    fields: [...task.fields, ...(isQueue() ? [...queueFields(), ...RARE] : [])],
    modelProblems: [...model.problems, ...ofModel.problems],
    problems: [...given.problems, ...task.problems],
    /** @type {Fields | undefined} */
    reading: isQueue() && classes().length ? undefined : [['command', 'constants'], ...model.fields, ...model.options, ...ofModel.options, ...anyCounts],
    /** @type {Fields} */
    request: [['command', task.command], ...model.fields, ...options],
    command: ['qbd', task.command, ...model.words, ...words].map(quoted).join(' ') + (unsaved.length ? `  # save ${unsaved.join(' and ')} first` : ''),
  };
}
