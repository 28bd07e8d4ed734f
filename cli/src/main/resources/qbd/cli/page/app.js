import { post } from './api.js';
import { byId, make } from './dom.js';
import { showFields } from './fields.js';
import { placed, showMessages } from './messages.js';
import { hearServed, isQueue, offer, showModel, startModels } from './models.js';
import { question } from './question.js';
import { queueFields, RARE } from './queue.js';
import { awaitResult, clearResult, showResult } from './results.js';
import { showSliders } from './sliders.js';
import { change, isKept, onChange, save, state, value } from './state.js';

/** A run that takes longer shows its progress in place of the last result, and gives way to a newer question. */
const PATIENCE_MILLIS = 600;
const TYPING_MILLIS = 350;
/** @type {import('./api.js').Facts} */
const UNKNOWN = { constants: [], seconds: false, matrix: false, states: 0, variables: [] };

const status = byId('status', HTMLElement);
const bar = byId('progress', HTMLProgressElement);
const cancel = byId('cancel', HTMLElement);
const tabs = byId('tabs', HTMLElement);
const narrow = matchMedia('(max-width: 600px)');
/** What the server last said of each model. It stays while a model has a fault, and so do its sliders. @type {Map<string, import('./api.js').Facts>} */
const facts = new Map();
/** @type {{control: AbortController, begun: number} | undefined} */
let running;
/** Counts the changes of the state. An answer is shown only if there has been none since its question. */
let version = 0;
let answered = -1;
let typing = 0;

const asked = () => question(facts.get(state.model) ?? UNKNOWN);

/** Makes all but the result follow the state. */
function show() {
  const { task, constants } = asked();
  showModel();
  byId('queue', HTMLElement).hidden = !isQueue();
  showFields(byId('queue-fields', HTMLElement), queueFields());
  showFields(byId('rare-fields', HTMLElement), RARE);
  if (value('queue/population') || value('queue/classes')) byId('rare', HTMLDetailsElement).open = true;
  showSliders(constants);
  if (tabs.textContent !== task.tabs.join('')) {
    tabs.replaceChildren(...task.tabs.map((tab) => make('button', { type: 'button', onclick: () => change({ tab }) }, tab)));
  }
  for (const tab of tabs.children) tab.ariaCurrent = String(tab.textContent === task.tab);
  showFields(byId('options', HTMLElement), task.fields);
}

/** @param {import('./api.js').Progress} progress */
function showProgress({ stage, done, total }) {
  const millis = performance.now() - (running?.begun ?? 0);
  if (millis < PATIENCE_MILLIS) return;
  if (answered !== version) running?.control.abort();
  clearResult();
  bar.hidden = cancel.hidden = false;
  if (total) bar.value = (done ?? 0) / total;
  else bar.removeAttribute('value');
  const steps = (done ?? -1) < 0 ? '' : `: ${done}${total ? ` of ${total}` : ''}`;
  status.textContent = `${stage ? stage + steps : 'working'}, ${Math.round(millis / 1000)} s`;
}

/** @param {import('./messages.js').Message[]} messages */
function refuse(messages) {
  clearResult();
  showMessages(messages);
  status.textContent = messages.every(({ id }) => id === 'run' || id.startsWith('task-')) ? '' : 'No result until the marked field has a valid value.';
}

/** The number of servers that Staff found goes into the form, on which Staff itself does not depend. */
function takeOver(/** @type {import('./api.js').Reply} */ reply) {
  state.values['queue/servers'] = String(JSON.parse(reply.json ?? '').value);
  save();
  show();
  status.textContent = `The form now has ${value('queue/servers')} servers.`;
}

/** @param {AbortSignal} signal */
async function answer(signal) {
  /** @param {import('./api.js').Reply} reply */
  const messages = (reply) => (reply.messages ?? []).map((text) => placed(text.replace(/^warning: /, ''), asked().fields, reply.status !== 0 && !text.startsWith('warning: ')));
  const { modelProblems, reading } = asked();
  if (modelProblems.length) return refuse(modelProblems);
  const read = reading ? await post(reading, signal, showProgress) : { status: 0 };
  if (answered !== version) return;
  hearServed(read.text);
  if (read.status === 0) facts.set(state.model, { ...UNKNOWN, ...read });
  show();
  if (read.status !== 0) return refuse(messages(read));
  const { problems, request, command, task } = asked();
  if (problems.length) return refuse(problems);
  const reply = await post(narrow.matches ? [...request, ['narrow', '']] : request, signal, showProgress);
  // A served file may have changed between the two requests.
  if (answered === version && hearServed(reply.text)) version++;
  if (answered !== version) return;
  if (reply.status !== 0) return refuse(messages(reply));
  showResult(reply, command, isQueue());
  status.textContent = isKept() ? '' : 'The browser has no room to keep your work; save it.';
  if (task.tab === 'Staff') takeOver(reply);
  showMessages(messages(reply));
}

/** Answers the state as it is now, after or in place of the run that is under way. */
async function refresh() {
  typing = 0;
  if (running) return;
  while (answered !== version && !typing) {
    answered = version;
    running = { control: new AbortController(), begun: performance.now() };
    try {
      await answer(running.control.signal);
    } catch (error) {
      clearResult();
      const cancelled = running.control.signal.aborted;
      if (answered === version) showMessages(cancelled ? [] : [{ id: 'run', text: `No answer came. Is qbd serve still running? (${error})` }]);
      status.textContent = cancelled && answered === version ? 'Cancelled' : '';
    }
    bar.hidden = cancel.hidden = true;
  }
  running = undefined;
  document.body.ariaBusy = String(answered !== version);
}

/** @param {boolean} typed whether more keys may follow */
function ask(typed) {
  version++;
  document.body.ariaBusy = 'true';
  show();
  awaitResult();
  clearTimeout(typing);
  typing = setTimeout(refresh, typed ? TYPING_MILLIS : 0);
}

narrow.addEventListener('change', () => ask(false));
cancel.addEventListener('click', () => running?.control.abort());
for (const form of document.forms) {
  form.addEventListener('submit', (event) => {
    event.preventDefault();
    ask(false);
  });
}
// Whoever comes back to the window may have edited the served file.
addEventListener('focus', async () => {
  if (offer().given && !running && hearServed((await (await fetch('models')).json())[0].text)) ask(false);
});
await startModels();
onChange(ask);
save();
ask(false);
