import { byId } from './dom.js';
import { read } from './fields.js';
import { isQueue, markLine } from './models.js';

/**
 * @typedef {import('./fields.js').Field} Field
 * @typedef {{id: string, text: string, level?: string, line?: number}} Message what stands at the field with this id. It is a fault unless it is a hint or a warning
 */

/** A fault in a text begins with its name, line and column, and ends with that line and a mark under it. */
const PLACE = /^(--[\w-]+(?: \w+)?|[^\s:]+)(?::(\d+):\d+)?: /;

/**
 * Options that the page has no field for, by what it has in their place.
 * @type {[RegExp, string][]}
 */
const ADVICE = [
  [/;? ?(give it|give one|set it) (with|by) --set[^.;]*/i, ''],
  [/\b(solve )?--closed-classes\b/, '“Each closed class” under Solve'],
  [/, as in M\/M\/3\/10/, ''],
  [/ or a constant from --set/, ''],
  [/^the value given for \w+ is replaced by those of the schedule$/, 'the schedule has its own values for this'],
  [/^the value given for \w+ is replaced by those of .*/, 'the sweep has its own values for this'],
  [/[;.] [^;.]*--[a-z][^;.]*/g, ''],
];

/**
 * The field that a message of the server is about.
 * @param {string} text
 * @param {string} place
 * @param {Field[]} fields
 */
function blamed(text, place, fields) {
  const named = (/** @type {Field} */ { option }) => option && new RegExp(`^(--)?${option}(\\.\\w+)?$`).test(place);
  const used = fields.filter((field) => read(field) && field.kind !== 'choice');
  const quotes = (/** @type {Field} */ field) => read(field).split(/[\s,=:<>]+/).concat(read(field)).some((word) => /[a-z]/i.test(word) && text.includes(`"${word}"`));
  const replaced = /^the value given for (\w+) is replaced/.exec(text)?.[1];
  return [...used, ...fields].find(named)
    ?? fields.find(({ id }) => id === replaced)
    ?? used.find(({ option }) => option && new RegExp(`--${option}(?![\\w-])`).test(text))
    ?? used.find(quotes)
    ?? used.find((field) => (read(field).startsWith('@') && read(field).startsWith(`@${place || '/'}`)) || (place.startsWith('serviceLevel') && field.id === 'within'))
    ?? used.find(({ id }) => id === 'servers' && /^the load is/.test(text))
    ?? used.find(({ id }) => id === 'task-schedule' && /^(in interval|until|each interval)/.test(text))
    ?? used.find(({ id }) => id === 'task-seek' && / holds at (no|every) /.test(text));
}

/**
 * A message of the server, at its field and in the page's words.
 * @param {string} given
 * @param {Field[]} fields
 * @param {boolean} failed
 * @returns {Message}
 */
export function placed(given, fields, failed) {
  const [whole = '', place = '', line] = PLACE.exec(given) ?? [];
  const first = given.split('\n')[0];
  const constant = /^--set (\w+)$/.exec(place)?.[1];
  const inModel = !isQueue() && !constant && /\.\w+$/.test(place) && !/^(perturbation|schedule)\./.test(place);
  const field = inModel ? undefined : blamed(first, constant && isQueue() ? constant : place, fields);
  let text = field || inModel || constant || place.includes('/') ? first.slice(whole.length) : first;
  for (const { option, label } of fields.filter((each) => each.option)) {
    text = text.replace(new RegExp(`(Invalid value for option )?'?--${option}(?![\\w-])'?`, 'g'), `“${{ arrival: 'Arrivals', service: 'Service' }[option ?? ''] ?? label.replace(/[:,].*/, '')}”`);
  }
  for (const [pattern, words] of ADVICE) text = text.replace(pattern, words);
  text = text.replace(/ is not an? (long|int)\b/, ' is no whole number').replace(/ is not a double\b/, ' is no number').replace(/ \([A-Z_]+\):/, ':');
  const id = field?.id ?? (constant ? `constant-${constant}` : inModel ? 'text' : 'run');
  const atLine = line && (inModel || field?.kind === 'text');
  return { id, text: atLine ? `Line ${line}: ${text}` : text.replace(/^[a-z](?=[a-z]*[ ,])/, (letter) => letter.toUpperCase()), level: failed ? undefined : 'warning', line: inModel ? Number(line) : 0 };
}

/** Shows these, and no others. @param {Message[]} messages */
export function showMessages(messages) {
  for (const spot of document.querySelectorAll('.message')) Object.assign(spot, { hidden: true, textContent: '' });
  for (const input of document.querySelectorAll('[aria-invalid]')) input.removeAttribute('aria-invalid');
  for (const { id, text, level } of messages) {
    const spot = document.getElementById(`${id}-message`) ?? byId('run-message', HTMLElement);
    if (!spot.textContent?.includes(text)) spot.textContent += (spot.textContent ? '\n' : '') + text;
    Object.assign(spot, { hidden: false, className: `message ${level ?? 'fault'}`, role: 'alert' });
    spot.closest('details')?.setAttribute('open', '');
    if (!level && id !== 'run') document.getElementById(id)?.setAttribute('aria-invalid', 'true');
  }
  markLine(messages.find(({ line }) => line)?.line ?? 0);
}
