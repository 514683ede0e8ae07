/** The browser shell: the page and the contract, served to this machine alone. */
import { randomBytes, timingSafeEqual } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { type WebSocket, WebSocketServer } from 'ws';
import { z } from 'zod';
import { LIMITS } from '../../score/limits.ts';
import { QrtError } from '../../system/errors.ts';
import { Workstation } from '../workstation.ts';
import { startAnotherShell } from './another-shell.ts';
import { servePageFile } from './page-files.ts';
import { receiveFile } from './upload.ts';

export interface BrowserShell {
  /** Holds the token, without which nothing is served. */
  readonly url: string;
  /** Resolves after File > Quit, or `close`. */
  readonly closed: Promise<unknown>;
  close(): Promise<void>;
}

const envelope = z.object({ id: z.int(), name: z.string(), params: z.unknown() });

function onlyInElectron(): never {
  throw new QrtError('in a browser, the page does this for itself');
}

/**
 * The part of the request's path after the token, or `undefined` if it is to be refused. The Host
 * check defeats DNS rebinding, and the Origin check defeats other sites' pages.
 */
function admit(request: IncomingMessage, port: number, token: string): string | undefined {
  const { host = '', origin } = request.headers;
  if (![`127.0.0.1:${port}`, `localhost:${port}`].includes(host)) return undefined;
  if (origin !== undefined && origin !== `http://${host}`) return undefined;
  const prefix = Buffer.from(`/${token}/`);
  const given = Buffer.from(request.url ?? '').subarray(0, prefix.length);
  const matches = given.length === prefix.length && timingSafeEqual(given, prefix);
  return matches ? request.url?.slice(prefix.length) : undefined;
}

function connect(socket: WebSocket, workstation: Workstation): void {
  const send = (message: unknown): void => socket.send(JSON.stringify(message));
  socket.on(
    'close',
    workstation.hub.subscribe((event) => send({ event })),
  );
  socket.on('error', () => socket.terminate());
  socket.on('message', async (data) => {
    let request: z.infer<typeof envelope>;
    try {
      request = envelope.parse(JSON.parse(String(data)));
    } catch {
      return socket.close(1007, 'malformed message');
    }
    send({ id: request.id, reply: await workstation.handle(request.name, request.params) });
  });
}

/** `opensPages` says whether a second workstation opens a page for itself. */
export async function startBrowserShell(
  scriptPath?: string,
  opensPages = false,
): Promise<BrowserShell> {
  const token = randomBytes(24).toString('base64url');
  const server = createServer({ requestTimeout: 0 });
  const sockets = new WebSocketServer({ noServer: true, maxPayload: 4 * LIMITS.scriptBytes });
  const stopServing = (): void => {
    for (const socket of sockets.clients) socket.close(1001, 'quit');
    server.close();
    server.closeAllConnections();
  };
  const workstation = new Workstation({
    chooseFiles: onlyInElectron,
    detach: onlyInElectron,
    openAnother: (path) => startAnotherShell(path, opensPages),
    exit: () => setImmediate(stopServing),
  });
  await workstation.start(scriptPath);

  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address() as AddressInfo;

  server.on('request', async (request: IncomingMessage, response: ServerResponse) => {
    const [route, query] = admit(request, port, token)?.split('?') ?? [];
    if (route === undefined) {
      response.writeHead(403).end('Open the address that QRt printed when it started.\n');
    } else if (route === 'upload' && request.method === 'PUT') {
      const reply = await receiveFile(request, new URLSearchParams(query), workstation).then(
        (result) => ({ result }),
        (error) => ({ error: workstation.hub.report(error) }),
      );
      response.writeHead(200, { 'content-type': 'application/json' }).end(JSON.stringify(reply));
    } else {
      await servePageFile(route, response);
    }
  });
  server.on('upgrade', (request, socket, head) => {
    socket.on('error', () => socket.destroy());
    if (admit(request, port, token) === 'socket' && request.headers.origin) {
      sockets.handleUpgrade(request, socket, head, (opened) => connect(opened, workstation));
    } else {
      socket.end('HTTP/1.1 403 Forbidden\r\nConnection: close\r\n\r\n');
    }
  });

  return {
    url: `http://127.0.0.1:${port}/${token}/`,
    closed: once(server, 'close'),
    close: () => workstation.close().then(stopServing),
  };
}
