import { once } from 'node:events';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { afterAll, beforeAll, expect, test } from 'vitest';
import WebSocket from 'ws';
import { signal, wavBytes } from '../support/audio.js';
import { scratchFolder } from '../support/scratch.js';
import { startShell } from '../support/shell.js';

const { folder, at } = scratchFolder();
let shell;
let url;

beforeAll(async () => {
  writeFileSync(at('piece.qrt'), '// private\n');
  shell = await startShell(['piece.qrt', '--browser', '--no-open'], { cwd: folder });
  url = new URL(shell.url);
});
afterAll(() => shell.stop());

/** Sends the path exactly as it is given, which `fetch` would not. */
async function ask(path, { body, ...options } = {}) {
  const sent = request({ host: '127.0.0.1', port: url.port, path, ...options }).end(body);
  const [response] = await once(sent, 'response');
  return { status: response.statusCode, text: (await response.toArray()).join('') };
}

async function openSocket(path = url.pathname, origin = url.origin) {
  const socket = new WebSocket(`ws://${url.host}${path}socket`, origin ? { origin } : {});
  await once(socket, 'open');
  return socket;
}

async function replyTo(socket, name, params) {
  socket.send(JSON.stringify({ id: 1, name, params }));
  for (;;) {
    const { reply } = JSON.parse((await once(socket, 'message'))[0]);
    if (reply) return reply;
  }
}

test('the page is served at the printed address, which is on the loopback', async () => {
  expect(url.hostname).toBe('127.0.0.1');
  expect(await ask(url.pathname)).toMatchObject({ status: 200, text: /Content-Security-Policy/ });
});

test('a wrong token, Host or Origin is refused', async () => {
  const wrongToken = `/${'x'.repeat(url.pathname.length - 2)}/`;
  const answers = await Promise.all([
    ask('/'),
    ask(wrongToken),
    ask(url.pathname, { headers: { host: `other.test:${url.port}` } }),
    ask(url.pathname, { headers: { origin: 'http://other.test' } }),
    ask(url.pathname, { headers: { origin: 'null' } }),
  ]);
  expect(answers.map(({ status }) => status)).toEqual([403, 403, 403, 403, 403]);
  await expect(openSocket(wrongToken)).rejects.toThrow('403');
  await expect(openSocket(url.pathname, 'http://other.test')).rejects.toThrow('403');
  await expect(openSocket(url.pathname, '')).rejects.toThrow('403');
});

test.each([
  '../../package.json',
  'assets/../../../package.json',
  'assets/..%2f..%2f..%2fpackage.json',
  'assets/..\\..\\..\\package.json',
  'assets/..',
  '../node/cli.js',
  'piece.qrt',
])('%s is not among the files of the page', async (route) => {
  expect((await ask(url.pathname + route)).status).toBe(404);
});

test('each message is checked, and a bad one harms nothing', async () => {
  const socket = await openSocket();
  expect(await replyTo(socket, 'constructor', {})).toEqual({ error: 'there is no such request' });
  expect(await replyTo(socket, 'openScript', { path: 7 })).toEqual({
    error: 'the openScript request is malformed',
  });
  socket.send('{');
  expect((await once(socket, 'close'))[0]).toBe(1007);

  const second = await openSocket();
  expect((await replyTo(second, 'hello', {})).result.document.text).toBe('// private\n');
  second.close();
});

test('a dropped file lands in sounds/, never over another, and only if it is a sound', async () => {
  const upload = async (name, body) => {
    const path = `${url.pathname}upload?${new URLSearchParams({ name })}`;
    return JSON.parse((await ask(path, { method: 'PUT', body })).text);
  };
  const [first, second] = [0.25, 0.5].map((level) => wavBytes([signal(10, () => level)]));
  expect(await upload('../take.wav', first)).toEqual({ result: at('sounds/take.wav') });
  expect(await upload('take.wav', second)).toEqual({ result: at('sounds/take 2.wav') });
  expect(readFileSync(at('sounds/take.wav'))).toEqual(first);
  expect((await upload('notes.txt', 'words')).error).toMatch(/notes\.txt/);
  expect(existsSync(at('sounds/notes.txt'))).toBe(false);
});
