import { ChangeSet } from '@codemirror/state';
import { onTestFinished } from 'vitest';
import { Workstation } from '../../src/main/workstation.ts';

/** The main process with no shell, for the length of one test. */
export async function startWorkstation(scriptPath) {
  const workstation = new Workstation({ exit: () => undefined });
  onTestFinished(() => workstation.close());
  await workstation.start(scriptPath);
  const { hub, document } = workstation;
  const request = async (name, params = {}) => {
    const { result, error } = await workstation.handle(name, params);
    if (error) throw new Error(error);
    return result;
  };
  return {
    workstation,
    hub,
    request,
    sounding: () => workstation.driver.sounding(),
    close: () => workstation.close(),
    text: () => document.text.toString(),
    log: () => hub.entries.map(({ text }) => text).join('\n'),
    edit(spec, gesture) {
      const edits = [{ changes: ChangeSet.of(spec, document.text.length).toJSON(), gesture }];
      return request('edit', { clientId: 'test', version: document.snapshot.version, edits });
    },
  };
}
