/**
 * All that the user has entered. The request, the command and the screen follow from it, and it outlasts a reload.
 * @typedef {object} State
 * @property {string} model the key of the one on show
 * @property {string} tab
 * @property {string} served the file that the server was last started with
 * @property {string[]} own the names of the models that were made or opened here
 * @property {Record<string, string>} values what was typed, by a key such as `queue/servers`; all else has its usual value
 * @property {Record<string, string>} logs the bytes of each log that was chosen, by its name
 */

const KEY = 'qbd-page-1';
const LOGS = 'qbd-page-1-logs';

/** A window keeps its own work, and a new one starts from the latest of any. */
function stores() {
  try {
    return [sessionStorage, localStorage];
  } catch {
    return [];
  }
}

/** @param {string} key */
function stored(key) {
  try {
    return JSON.parse(stores().map((store) => store.getItem(key)).find(Boolean) ?? '{}');
  } catch {
    return {};
  }
}

/**
 * @param {string} key
 * @param {object} value
 * @returns {boolean} whether there was room for it
 */
function keep(key, value) {
  const text = JSON.stringify(value);
  return stores().map((store) => {
    try {
      store.setItem(key, text);
      return true;
    } catch {
      // An older copy must not come back in its place.
      store.removeItem(key);
      return false;
    }
  }).some(Boolean);
}

/** @type {State} */
export const state = { model: 'queue', tab: 'Solve', served: '', own: [], values: {}, ...stored(KEY), logs: stored(LOGS) };

/** @type {(typed: boolean) => void} */
let listener = () => {};
let kept = true;

/** Whether a reload would find all but the logs. */
export const isKept = () => kept;

/** @param {(typed: boolean) => void} heard hears of every change, and whether more keys may follow */
export function onChange(heard) {
  listener = heard;
}

export function save() {
  kept = keep(KEY, { ...state, logs: undefined });
}

/**
 * @param {Partial<State>} parts
 */
export function change(parts, typed = false) {
  Object.assign(state, parts);
  save();
  if (parts.logs) keep(LOGS, state.logs);
  listener(typed);
}

/**
 * @param {string} key
 */
export function value(key, usual = '') {
  return state.values[key] ?? usual;
}

/** @param {Record<string, string | undefined>} values one that is undefined goes back to the usual */
export function enter(values, typed = false) {
  const all = Object.entries({ ...state.values, ...values }).filter(([, text]) => text !== undefined);
  change({ values: /** @type {Record<string, string>} */ (Object.fromEntries(all)) }, typed);
}
