import { byId, make } from './dom.js';
import { isQueue, offer, text } from './models.js';
import { queueFields } from './queue.js';
import { enter, state, value } from './state.js';

/**
 * A constant of the model or of a property. An open one has no value until the user gives it one.
 * @typedef {import('./api.js').Constant & {open?: boolean}} Constant
 */

const NUMBER = /^([-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?(\/\d+\.?\d*)?|true|false)$/;
const box = byId('sliders', HTMLElement);

/** A queue's constants are its fields. */
function keyOf(/** @type {string} */ name) {
  return (isQueue() && queueFields().find(({ id }) => id === name)?.key) || `${state.model}/constant/${name}`;
}

const given = (/** @type {string} */ name) => value(keyOf(name), offer().settings?.[name]).trim();

/**
 * Those that a text in PRISM's language or in ours declares without a value.
 * @param {string} source
 * @returns {Constant[]}
 */
export function openConstants(source) {
  const found = source.replace(/(\/\/|#).*/g, '').matchAll(/\bconst\s+(?:(int|double|bool)\s+)?(\w+)\s*;|^\s*CONST\s+(\w+)\s*$/gm);
  return [...found].map(([, type, name, own]) => ({ name: name ?? own, value: NaN, unit: '', whole: !own && type !== 'double', open: true }));
}

/**
 * The values that the user gave these constants, and what is wrong with them.
 * @param {Constant[]} constants
 */
export function settings(constants) {
  const named = isQueue() ? constants.filter(({ open }) => open) : constants;
  const problems = named.flatMap(({ name, open, whole }) => {
    const id = `constant-${name}`;
    if (!given(name)) return open ? [{ id, text: `Give ${name} a value.`, level: 'hint' }] : [];
    const valid = NUMBER.test(given(name).replace(/(?<=\d) *\/? *[\d.]*[a-z]+$/, '')) && !(whole && /^-?\d*\.\d*[1-9]$/.test(given(name)));
    return valid ? [] : [{ id, text: `Give a ${whole ? 'whole ' : ''}number, not “${given(name)}”.` }];
  });
  /** @type {import('./api.js').Fields} */
  const options = named.filter(({ name }) => given(name)).map(({ name }) => ['set', `${name}=${given(name)}`]);
  return { options, problems };
}

/** Those that have been given a value, and that the text still names. */
export function movedConstants(/** @type {Constant[]} */ known) {
  const prefix = `${state.model}/constant/`;
  const moved = Object.keys(state.values).filter((key) => key.startsWith(prefix)).map((key) => key.slice(prefix.length));
  return [...new Set([...Object.keys(offer().settings ?? {}), ...moved])]
    .filter((name) => !text() || new RegExp(`\\b${name}\\b`).test(text()))
    .map((name) => known.find((each) => each.name === name) ?? { name, value: NaN, unit: '', whole: false });
}

/**
 * From 0 to about twice the value, in round steps.
 * @param {HTMLInputElement} slider
 * @param {number} current
 * @param {boolean} whole
 */
function setRange(slider, current, whole) {
  const size = Math.abs(current) || 1;
  const step = whole ? 1 : 10 ** Math.floor(Math.log10(size) - 1.3);
  const far = Number((Math.ceil((2 * size) / step) * step).toPrecision(12));
  Object.assign(slider, { min: String(current < 0 ? -far : 0), max: String(whole ? Math.max(4, far) : far), step: step.toPrecision(1) });
}

/** @param {Constant} constant */
function row({ name, unit }) {
  const slider = make('input', { type: 'range', name, ariaLabel: name });
  const number = make('input', { id: `constant-${name}`, autocomplete: 'off' });
  slider.addEventListener('input', () => enter({ [keyOf(name)]: slider.value + unit }));
  number.addEventListener('input', () => enter({ [keyOf(name)]: number.value + (/\d$/.test(number.value) ? unit : '') }, true));
  const message = make('p', { id: `${number.id}-message`, className: 'message', hidden: true });
  return make('div', {}, make('label', { htmlFor: number.id }, unit ? `${name} (${unit})` : name), slider, number, message);
}

/** @param {Constant[]} constants */
export function showSliders(constants) {
  const shape = state.model + constants.map(({ name, unit }) => name + unit).join();
  byId('constants', HTMLElement).hidden = !constants.length;
  byId('reset', HTMLElement).hidden = isQueue();
  if (shape !== box.dataset.shape) {
    box.dataset.shape = shape;
    box.replaceChildren(...constants.map(row));
  }
  constants.forEach((constant, i) => {
    const [slider, number] = box.children[i].querySelectorAll('input');
    const typed = given(constant.name);
    const own = Number.isNaN(constant.value) ? '' : String(Number(constant.value.toPrecision(12)));
    const shown = typed.endsWith(constant.unit) ? typed.slice(0, typed.length - constant.unit.length).trim() : typed;
    if (document.activeElement !== number) number.value = shown || own;
    const current = Number.isFinite(Number(number.value || NaN)) ? Number(number.value) : constant.value || 0;
    if (document.activeElement !== slider) {
      setRange(slider, current, constant.whole);
      slider.value = String(current);
    }
  });
}

byId('reset', HTMLElement).addEventListener('click', () => {
  enter(Object.fromEntries(Object.keys(state.values).filter((key) => key.startsWith(`${state.model}/constant/`)).map((key) => [key, undefined])));
});
