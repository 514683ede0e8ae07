import { contextBridge, ipcRenderer, webUtils } from 'electron';
import { type ElectronBridge, EVENT_CHANNEL, REQUEST_CHANNEL } from '../../ipc/bridge.ts';

const bridge: ElectronBridge = {
  request: (name, params) => ipcRenderer.invoke(REQUEST_CHANNEL, name, params),
  onEvent: (listener) => {
    ipcRenderer.on(EVENT_CHANNEL, (_sender, event) => listener(event));
  },
  pathOf: (file) => webUtils.getPathForFile(file),
};

contextBridge.exposeInMainWorld('qrt', bridge);
