import { byId, download, make } from './dom.js';
import { fileChooser } from './fields.js';
import { change, enter, state, value } from './state.js';

/**
 * @typedef {{title: string, name: string, text: string, given?: boolean, arrival?: string, service?: string, settings?: Record<string, string>}} Offer
 */

const BLANK = `# A single server. The level L is the number in the system.
CONST arrival = 0.8
CONST service = 1

TRANSITION (UP, 1) RATE arrival
TRANSITION (DOWN, 1) FOR L > 0 RATE service
`;
/** What only a text in each language has. */
const SIGNS = { json: /^\s*\{/, sm: /^\s*(endmodule|ctmc|dtmc)\b/m, qbd: /^\s*TRANSITION\b/m, csv: /^[-+\d\s.,;eE[\]/]*\d[\s\];]*$/ };

const list = byId('models', HTMLSelectElement);
const editor = byId('text', HTMLTextAreaElement);
const lines = byId('lines', HTMLElement);
const languages = byId('language', HTMLSelectElement);
/** What the server offers, which a served file can change at any time. @type {Offer[]} */
let offers = [];

const keyOf = (/** @type {Offer} */ offer) => (offer.given ? `served:${offer.name}` : offer.name);
export const isQueue = () => state.model === 'queue';

/** @returns {Offer} */
export function offer() {
  const name = state.model.replace(/^own:/, '');
  return offers.find((each) => keyOf(each) === state.model) ?? { title: name, name, text: '' };
}

/** A textarea has only one kind of line end. */
const plain = (/** @type {string} */ given) => given.replace(/\r\n?/g, '\n');
export const text = () => value(`${state.model}/text`, plain(offer().text));

function namedLanguage() {
  return (offer().name.split('.').pop() ?? '').toLowerCase().replace(/^(prism|pm|nm)$/, 'sm').replace(/^(txt|tsv)$/, 'csv').replace(/^(?!(qbd|sm|m|csv)$).*/, 'json');
}

export const language = () => value(`${state.model}/language`, namedLanguage());
const isEdited = () => text() !== plain(offer().text) || language() !== namedLanguage();

function fileName() {
  const name = offer().name.replace(/.*[/\\]/, '').replace(/[^\w.+-]/g, '_');
  return language() === namedLanguage() ? name : `${name.replace(/\.\w+$/, '')}.${language()}`;
}

/** @returns {import('./question.js').Chosen} */
export function chosenText() {
  const { given, name, arrival, service } = offer();
  if (given && !isEdited()) {
    const rates = Object.entries({ '--arrival': arrival ?? '', '--service': service ?? '' }).filter((option) => option[1]).flat();
    return { fields: [['given', '']], words: [name, ...rates], options: [], problems: [] };
  }
  const shown = isEdited() ? fileName() : name;
  const problems = text().trim() ? [] : [{ id: 'text', text: 'Type a model here, or open a file.', level: 'hint' }];
  return { fields: [['name', shown], ['text', text()]], words: [shown], options: [], problems, unsaved: isEdited() ? shown : '' };
}

/** Where a constant is declared, without any comment. */
function declaration(/** @type {string} */ source, /** @type {string} */ name) {
  return new RegExp(`\\bconst\\s+(\\w+\\s+)?${name}\\b[^;#\\n]*?(?=\\s*(;|#|//|$))`, 'im').exec(source)?.[0];
}

/** A value that is typed into the model wins over its slider, and the other sliders stay. */
function edit(/** @type {string} */ typed) {
  const prefix = `${state.model}/constant/`;
  /** @type {Record<string, string | undefined>} */
  const values = { [`${state.model}/text`]: typed === plain(offer().text) ? undefined : typed };
  for (const name of [...Object.keys(offer().settings ?? {}), ...Object.keys(state.values).filter((key) => key.startsWith(prefix)).map((key) => key.slice(prefix.length))]) {
    if (declaration(text(), name) !== declaration(typed, name)) values[prefix + name] = '';
  }
  const told = Object.entries(SIGNS).find(([, sign]) => sign.test(typed))?.[0];
  if (told && language() !== 'm') values[`${state.model}/language`] = told;
  enter(values, true);
}

/**
 * No model's text is ever replaced, so a name that is taken gets a number.
 * @param {string} wanted
 * @param {string} content
 */
function add(wanted, content) {
  let name = wanted;
  for (let n = 2; state.own.includes(name) && value(`own:${name}/text`) !== content; n++) name = wanted.replace(/(\.\w+)?$/, `-${n}$1`);
  change({ own: [...new Set([...state.own, name])], model: `own:${name}`, values: { ...state.values, [`own:${name}/text`]: content } });
}

/** Drops the edits of an example, or all of a model that was made here. */
function discard() {
  if (!confirm(`Discard ${offer().text ? 'your changes to ' : ''}${fileName()}?`)) return;
  const values = Object.fromEntries(Object.entries(state.values).filter(([key]) => !key.startsWith(`${state.model}/`)));
  const own = state.own.filter((name) => `own:${name}` !== state.model);
  change({ values, own, model: own.length < state.own.length ? 'queue' : state.model });
}

/** @param {number} wrong the line of a fault, if there is one */
export function markLine(wrong) {
  [...lines.children].forEach((line, i) => (line.className = i + 1 === wrong ? 'wrong' : ''));
}

export function showModel() {
  const names = [['queue', 'A queue'], ...state.own.map((name) => [`own:${name}`, name]), ...offers.map((each) => [keyOf(each), each.title])];
  if (list.length !== names.length) list.replaceChildren(...names.map(([key, title]) => make('option', { value: key }, title)));
  list.value = state.model;
  const hasText = !isQueue() && !(offer().given && !offer().text);
  byId('source', HTMLElement).hidden = byId('save-model', HTMLElement).hidden = !hasText;
  byId('discard', HTMLElement).hidden = !hasText || !(isEdited() || state.model.startsWith('own:'));
  if (editor.value !== text()) editor.value = text();
  // The same text lies unseen behind the editor, so that the numbers follow lines that wrap.
  lines.replaceChildren(...text().split('\n').map((line) => make('div', {}, line)));
  languages.value = language();
}

/** Takes the text of the served file as the server has just read it. */
export function hearServed(/** @type {string | undefined} */ current) {
  const changed = current !== undefined && offer().given && offer().text !== current;
  if (changed) offer().text = current;
  return Boolean(changed);
}

export async function startModels() {
  offers = await (await fetch('models')).json();
  const served = offers[0].given ? keyOf(offers[0]) : '';
  if (served && served !== state.served) state.model = served;
  state.served = served;
  // Edits to a file that is no longer served become a model of their own.
  for (const [key, edited] of Object.entries(state.values)) {
    const name = /^served:(.*)\/text$/.exec(key)?.[1];
    if (name && `served:${name}` !== served) {
      const model = state.model;
      delete state.values[key];
      add(name.replace(/.*[/\\]/, ''), edited);
      state.model = model;
    }
  }
  if (!['queue', ...offers.map(keyOf), ...state.own.map((name) => `own:${name}`)].includes(state.model)) state.model = 'queue';
  list.addEventListener('change', () => change({ model: list.value }));
  editor.addEventListener('input', () => edit(editor.value));
  languages.addEventListener('change', () => enter({ [`${state.model}/language`]: languages.value }));
  byId('new-model', HTMLElement).addEventListener('click', () => add('model.qbd', BLANK));
  byId('open', HTMLElement).append(fileChooser(async (file) => add(file.name, plain(await file.text())), 'model-file'));
  byId('save-model', HTMLElement).addEventListener('click', () => download(fileName(), text()));
  byId('discard', HTMLElement).addEventListener('click', discard);
}
