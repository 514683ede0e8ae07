/** This window's session with the main process: requests out, and events into the stores. */
import type { CommandId } from '../../ipc/commands.ts';
import type { AppEvent, Params, Reply, RequestName, Result } from '../../ipc/contract.ts';
import type { LoadedScript } from '../../ipc/state.ts';
import { useApp } from '../store/app-store.ts';
import { publishMeters, resetPeakHold } from '../store/meters.ts';
import { type Connection, connect } from './connection.ts';
import { DocumentSync } from './document-sync.ts';

const LOG_ENTRIES = 300;

let connection: Connection;

function unwrap<T>(reply: Reply): T {
  if ('error' in reply) throw new Error(reply.error);
  return reply.result as T;
}

async function send<Name extends RequestName>(
  name: Name,
  params: Params<Name>,
): Promise<Result<Name>> {
  return unwrap(await connection.request(name, params));
}

export const sync = new DocumentSync((params) => send('edit', params));

/** Goes after this window's edits, so that it acts on the text that the user sees. */
export async function request<Name extends RequestName>(
  name: Name,
  params: Params<Name>,
): Promise<Result<Name>> {
  await sync.flush();
  return send(name, params);
}

sync.subscribe(({ changes }) => changes || resetPeakHold());

export async function locateFile(file: File, batch?: string): Promise<string> {
  return unwrap(await connection.locate(file, batch));
}

function setLoaded(loaded: LoadedScript | null): void {
  useApp.setState(({ sounds }) => ({
    loaded: loaded && {
      text: loaded.text ?? sync.confirmedText,
      sounds: loaded.sounds ?? sounds,
      lines: loaded.lines,
    },
  }));
}

async function greet(): Promise<void> {
  const version = sync.version < 0 ? undefined : sync.version;
  const { document, missed, state, loaded, log } = await send('hello', { version });
  if (!missed && sync.hasPendingEdits) useApp.setState({ strandedText: sync.text.toString() });
  if (missed) for (const update of missed) sync.receive(update);
  else sync.reset(document);
  useApp.setState({ ...state, log, isConnected: true });
  setLoaded(loaded);
  await sync.flush();
}

/** Resolves once the stores hold the main process's state. */
export function startSession(
  runCommand: (command: CommandId, argument?: string) => void,
): Promise<void> {
  const onEvent = (event: AppEvent): void => {
    // Whatever comes before the greeting is answered is in the answer.
    if (!useApp.getState().isConnected) return;
    if (event.type === 'document') sync.reset(event.document);
    else if (event.type === 'update') sync.receive(event.update);
    else if (event.type === 'state') useApp.setState(event.state);
    else if (event.type === 'loaded') setLoaded(event.loaded);
    else if (event.type === 'meters') publishMeters(event.meters);
    else if (event.type === 'command') runCommand(event.command, event.argument);
    else useApp.setState(({ log }) => ({ log: [...log, event.entry].slice(-LOG_ENTRIES) }));
  };
  return new Promise((resolve) => {
    connection = connect({
      onEvent,
      onOpen: () => greet().then(resolve, () => undefined),
      // Nothing is known to play any more, so the meters must not stand as they were.
      onLost: () =>
        useApp.setState(({ transport }) => ({
          isConnected: false,
          transport: { ...transport, mode: 'stopped' },
        })),
    });
  });
}
