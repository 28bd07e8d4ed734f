/**
 * @typedef {[string, string][]} Fields
 * @typedef {{name: string, value: number, unit: string, whole: boolean}} Constant
 * @typedef {{lines?: string[][], table?: string[][], note?: string}} Part
 * @typedef {{stage?: string, done?: number, total?: number}} Progress
 * @typedef {{constants: Constant[], seconds: boolean, matrix: boolean, states: number, variables: string[]}} Facts
 * @typedef {Partial<Facts> & {status: number, messages?: string[], text?: string, outline?: Part[], svg?: string, csv?: string, json?: string}} Reply
 */

/**
 * Runs a command. The server sends a line of progress now and then, and the reply as its last line.
 * @param {Fields} fields
 * @param {AbortSignal} signal ends the work on the server too
 * @param {(progress: Progress) => void} onProgress
 * @returns {Promise<Reply>}
 */
export async function post(fields, signal, onProgress) {
  const response = await fetch('run', { method: 'POST', body: new URLSearchParams(fields), signal });
  if (!response.ok || !response.body) return { status: 2, messages: [await response.text()] };
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let pending = '';
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    const lines = chunk.value.split('\n');
    lines[0] = pending + lines[0];
    pending = lines.pop() ?? '';
    for (const message of lines.map((line) => JSON.parse(line))) {
      if ('status' in message) return message;
      onProgress(message);
    }
  }
  throw new Error('the reply was cut off');
}
