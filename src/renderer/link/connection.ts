/** The way to the main process: Electron's bridge where there is one, or else a WebSocket. */
import type { ElectronBridge } from '../../ipc/bridge.ts';
import type { AppEvent, Reply } from '../../ipc/contract.ts';

export interface Connection {
  request(name: string, params: unknown): Promise<Reply>;
  /** A path by which the main process can read a dropped file. Those of one `batch` stay together. */
  locate(file: File, batch?: string): Promise<Reply>;
}

export interface ConnectionListener {
  onEvent(event: AppEvent): void;
  /** Called again each time a lost connection is back. */
  onOpen(): void;
  onLost(): void;
}

const RETRY_MS = 500;
const LOST: Reply = { error: 'The connection to QRt is lost' };

const bridge = (globalThis as { qrt?: ElectronBridge }).qrt;
export const isElectron = bridge !== undefined;

function connectBridge(electron: ElectronBridge, listener: ConnectionListener): Connection {
  electron.onEvent(listener.onEvent);
  queueMicrotask(listener.onOpen);
  return {
    request: electron.request,
    locate: async (file) => ({ result: electron.pathOf(file) }),
  };
}

function connectSocket(listener: ConnectionListener): Connection {
  const waiting = new Map<number, (reply: Reply) => void>();
  let requestCount = 0;
  let socket: WebSocket;

  const open = (): void => {
    socket = new WebSocket(new URL('socket', location.href).href.replace(/^http/, 'ws'));
    socket.onopen = listener.onOpen;
    socket.onmessage = ({ data }) => {
      const { event, id, reply } = JSON.parse(data);
      if (event) return listener.onEvent(event);
      waiting.get(id)?.(reply);
      waiting.delete(id);
    };
    socket.onclose = () => {
      listener.onLost();
      for (const answer of waiting.values()) answer(LOST);
      waiting.clear();
      setTimeout(open, RETRY_MS);
    };
  };
  open();

  return {
    request: (name, params) =>
      new Promise((resolve) => {
        if (socket.readyState !== WebSocket.OPEN) return resolve(LOST);
        waiting.set(++requestCount, resolve);
        socket.send(JSON.stringify({ id: requestCount, name, params }));
      }),
    locate: (file, batch = '') =>
      fetch(`upload?${new URLSearchParams({ name: file.name, batch })}`, {
        method: 'PUT',
        body: file,
      }).then(
        (response) => response.json(),
        () => ({ error: `Cannot read ${file.name}; is it a folder?` }),
      ),
  };
}

export function connect(listener: ConnectionListener): Connection {
  return bridge ? connectBridge(bridge, listener) : connectSocket(listener);
}
