import { make } from './dom.js';
import { enter, value } from './state.js';

/**
 * One thing to enter.
 * @typedef {object} Field
 * @property {string} id
 * @property {string} key its place in the state
 * @property {string} label
 * @property {string} [option] the command's option that it becomes
 * @property {string} [usual] its value until something is typed
 * @property {string} [hint] what an empty one shows
 * @property {'flag' | 'text' | 'choice'} [kind] a line of text otherwise
 * @property {Record<string, string>} [choices]
 * @property {(file: File) => void} [onFile] if it can come from a file
 * @property {boolean} [wide]
 */

/** @param {Field} field */
export const read = (field) => value(field.key, field.usual).trim();

/**
 * @param {(file: File) => void} onFile
 * @param {string} id
 */
export function fileChooser(onFile, id) {
  const input = make('input', { type: 'file', id });
  input.addEventListener('change', () => {
    const file = input.files?.[0];
    if (file) onFile(file);
    // Otherwise choosing the same file again, after editing it, would go unnoticed.
    input.value = '';
  });
  return input;
}

/** @param {Field} field */
function control({ id, hint, kind, choices }) {
  if (kind === 'choice') return make('select', { id }, ...Object.entries(choices ?? {}).map(([key, name]) => make('option', { value: key }, name)));
  const properties = { id, placeholder: hint ?? '', spellcheck: false };
  return kind === 'text' ? make('textarea', { ...properties, rows: 4 }) : make('input', { ...properties, type: kind ? 'checkbox' : 'text', autocomplete: 'off' });
}

/** @param {Field} field */
function build(field) {
  const input = control(field);
  const isFlag = input instanceof HTMLInputElement && input.type === 'checkbox';
  input.addEventListener(field.kind === 'choice' ? 'change' : 'input', () => {
    enter({ [input.dataset.key ?? '']: isFlag ? (input.checked ? 'on' : '') : input.value }, !isFlag && field.kind !== 'choice');
  });
  input.setAttribute('aria-describedby', `${field.id}-message`);
  const head = make('div', { className: 'head' }, make('label', { htmlFor: field.id }));
  if (field.onFile) head.append(make('label', { className: 'file' }, field.kind ? 'Open a file' : 'Use a log', fileChooser(field.onFile, `${field.id}-file`)));
  const className = `field ${field.kind ?? 'line'}${field.wide ? ' wide' : ''}`;
  return make('div', { className }, head, input, make('p', { id: `${field.id}-message`, className: 'message', hidden: true }));
}

/**
 * Makes a box show these fields as the state has them. They are built anew only when they are others, so that typing keeps its place.
 * @param {HTMLElement} box
 * @param {Field[]} fields
 */
export function showFields(box, fields) {
  const shape = JSON.stringify(fields.map(({ id, kind, hint }) => [id, kind, hint]));
  if (box.dataset.shape !== shape) {
    const focused = box.contains(document.activeElement) ? document.activeElement?.id : '';
    box.dataset.shape = shape;
    box.replaceChildren(...fields.map(build));
    if (focused) document.getElementById(focused)?.focus();
  }
  fields.forEach((field, i) => {
    const input = /** @type {HTMLInputElement} */ (box.children[i].children[1]);
    /** @type {HTMLElement} */ (box.children[i].querySelector('label')).textContent = field.label;
    input.dataset.key = field.key;
    const text = value(field.key, field.usual);
    if (field.kind === 'flag') input.checked = Boolean(text);
    else if (input.value !== text) input.value = text;
  });
}
