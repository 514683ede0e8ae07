/** A browser cannot give a page a path, so there the page lists the host's folders itself. */
import { ArrowUp, File, Folder, FolderPlus, House } from 'lucide-react';
import { type MouseEvent, type ReactNode, useCallback, useEffect, useState } from 'react';
import type { FolderListing, FileDialog as Request } from '../../../ipc/contract.ts';
import { isElectron } from '../../link/connection.ts';
import { request } from '../../link/session.ts';
import { useApp } from '../../store/app-store.ts';
import { Button } from '../Button.tsx';
import { Labelled } from '../Labelled.tsx';
import { ask } from './ask.tsx';
import { type Close, Modal, showDialog } from './dialog-stack.tsx';
import { askForNewFolder } from './NewFolderDialog.tsx';

const VERBS = { open: 'Open', openMany: 'Open', save: 'Save', folder: 'Choose Folder' };

/** Where the dialog was last left, for each script folder and kind of file. */
const lastFolders = new Map<string, string>();

function splitPath(path: string): [folder: string, name: string] {
  const [, folder = '', name = ''] = /^(.*[\\/])?(.*)$/s.exec(path) ?? [];
  return [folder, name];
}

function hasExtension(name: string, extensions: readonly string[]): boolean {
  return extensions.some((extension) => name.toLowerCase().endsWith(`.${extension}`));
}

function withExtension(path: string, extensions: readonly string[]): string {
  return !extensions[0] || hasExtension(path, extensions) ? path : `${path}.${extensions[0]}`;
}

function pathIn({ path, separator }: FolderListing, name: string): string {
  if (/^([\\/]|~[\\/]|[a-z]:[\\/])/i.test(name)) return name;
  return path.endsWith(separator) ? path + name : path + separator + name;
}

/** False if a file is there and the user would keep it. */
async function mayWrite(listing: FolderListing, name: string): Promise<boolean> {
  if (!listing.entries.some((entry) => entry.name === name)) return true;
  return (await ask('Replace the file?', `${name} already exists.`, ['Replace'])) !== undefined;
}

function FileDialog({ asked, close }: { asked: Request; close: Close<string[]> }): ReactNode {
  const { purpose, title, extensions } = asked;
  const [listing, setListing] = useState<FolderListing>();
  const [folderText, setFolderText] = useState(asked.folder);
  const [name, setName] = useState(asked.name ?? '');
  const [chosen, setChosen] = useState<string[]>([]);
  const [showsAll, setShowsAll] = useState(false);
  const [error, setError] = useState('');

  const browse = useCallback((path: string): void => {
    request('listFolder', { path }).then(
      (found) => {
        setListing(found);
        setFolderText(found.path);
        setChosen([]);
        setError('');
      },
      (failure) => setError(failure.message),
    );
  }, []);
  useEffect(() => browse(asked.folder), [browse, asked.folder]);

  const entries = (listing?.entries ?? []).filter(
    (entry) =>
      showsAll ||
      (!entry.name.startsWith('.') && (entry.isFolder || hasExtension(entry.name, extensions))),
  );

  const submit = async (typed = name.trim()): Promise<void> => {
    const here = listing ?? (await request('listFolder', { path: asked.folder }));
    if (purpose === 'folder') {
      const path = typed ? pathIn(here, typed) : folderText;
      // Where a name is offered, the folder is for writing and may be new.
      return close([typed && asked.name ? path : (await request('listFolder', { path })).path]);
    }
    if (chosen.length > 1) return close(chosen.map((each) => pathIn(here, each)));
    if (!typed) return;
    const [folder, last] = splitPath(pathIn(here, typed));
    const there = await request('listFolder', { path: folder });
    const entry = there.entries.find((each) => each.name === last);
    if (!last || entry?.isFolder) {
      setName(asked.name ?? '');
      return browse(pathIn(there, last));
    }
    if (purpose !== 'save') {
      return entry
        ? close([pathIn(there, last)])
        : setError(`There is no ${last} in ${there.path}`);
    }
    const full = withExtension(last, extensions);
    if (await mayWrite(there, full)) close([pathIn(there, full)]);
  };
  const trySubmit = (typed?: string): void => {
    submit(typed).catch((failure) => setError(failure.message));
  };

  const pick = (picked: string, { shiftKey, ctrlKey, metaKey }: MouseEvent): void => {
    const files = entries.filter((entry) => !entry.isFolder).map((entry) => entry.name);
    let next = [picked];
    if (purpose === 'openMany' && shiftKey && chosen[0]) {
      const ends = [files.indexOf(chosen[0]), files.indexOf(picked)];
      next = files.slice(Math.min(...ends), Math.max(...ends) + 1);
    } else if (purpose === 'openMany' && (ctrlKey || metaKey)) {
      next = files.filter((file) => chosen.includes(file) !== (file === picked));
    }
    setChosen(next);
    setName(next.join(', '));
  };

  return (
    <Modal
      title={title}
      className="file-dialog"
      onDismiss={close}
      onSubmit={trySubmit}
      buttons={
        <Button type="submit" className="primary">
          {VERBS[purpose]}
        </Button>
      }
    >
      <div className="row">
        <Button
          icon={ArrowUp}
          label="Parent folder"
          disabled={!listing?.parent}
          onClick={() => browse(listing?.parent ?? '')}
        />
        <Button icon={House} label="Home folder" onClick={() => browse('~')} />
        <input
          className="field grow"
          aria-label="Folder"
          value={folderText}
          onChange={({ target }) => setFolderText(target.value)}
          onKeyDown={(event) => {
            if (event.key !== 'Enter') return;
            event.preventDefault();
            browse(folderText);
          }}
        />
        {(purpose === 'save' || purpose === 'folder') && (
          <Button
            icon={FolderPlus}
            disabled={!listing}
            onClick={async () => {
              const path = listing && (await askForNewFolder(listing.path));
              if (path) browse(path);
            }}
          >
            New Folder
          </Button>
        )}
      </div>
      <ul className="file-list" aria-label="Files">
        {entries.map((entry) => (
          <li key={entry.name}>
            <button
              type="button"
              disabled={!entry.isFolder && purpose === 'folder'}
              aria-pressed={entry.isFolder ? undefined : chosen.includes(entry.name)}
              onClick={(event) => {
                // The second click of a double click would land in the folder just opened.
                if (event.detail > 1) return;
                if (entry.isFolder && listing) browse(pathIn(listing, entry.name));
                else pick(entry.name, event);
              }}
              onDoubleClick={() => chosen.includes(entry.name) && trySubmit(entry.name)}
            >
              {entry.isFolder ? <Folder aria-hidden size={15} /> : <File aria-hidden size={15} />}
              {entry.name}
            </button>
          </li>
        ))}
      </ul>
      <div className="row">
        <Labelled text="Name">
          <input
            className="field grow"
            data-first
            value={name}
            spellCheck={false}
            onFocus={({ target }) => target.setSelectionRange(0, name.replace(/\.\w+$/, '').length)}
            onChange={({ target }) => {
              setName(target.value);
              setChosen([]);
            }}
          />
        </Labelled>
        <label className="switch">
          <input type="checkbox" checked={showsAll} onChange={() => setShowsAll(!showsAll)} />
          All files
        </label>
      </div>
      <p className="error-text" role="alert">
        {error}
      </p>
    </Modal>
  );
}

/** Gives no paths if the user cancels. A saved name always has one of the extensions. */
export async function chooseFiles(
  purpose: Request['purpose'],
  title: string,
  extensions: string[],
  name?: string,
): Promise<string[]> {
  const home = useApp.getState().file.folder;
  const memory = `${home} ${extensions}`;
  const asked = { purpose, title, extensions, name, folder: lastFolders.get(memory) ?? home };
  const paths = isElectron
    ? await request('chooseFiles', asked)
    : await showDialog<string[]>((close) => <FileDialog asked={asked} close={close} />);
  const [first] = paths ?? [];
  if (!paths || !first) return [];
  const [folder, last] = splitPath(first);
  lastFolders.set(memory, folder);
  if (purpose !== 'save' || hasExtension(last, extensions)) return paths;
  // The system's dialog has asked only about the name without its extension.
  const listing = await request('listFolder', { path: folder });
  const full = withExtension(last, extensions);
  return (await mayWrite(listing, full)) ? [folder + full] : [];
}
